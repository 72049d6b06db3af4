// A service worker that keeps the page, so that it can be reloaded offline. Patients never pass through it.
const PAGE = self.registration.scope;

async function refresh() {
  const response = await fetch(PAGE, { cache: "no-store" });
  if (response.ok) await (await caches.open("modtop.crew")).put(PAGE, response.clone());
  return response;
}

self.addEventListener("install", (event) => event.waitUntil(refresh().then(() => self.skipWaiting())));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  if (event.request.mode !== "navigate" || event.request.url.split(/[?#]/)[0] !== PAGE) return;
  // The kept page comes first, since a poor connection can hang for minutes before it fails.
  const fresh = refresh();
  event.waitUntil(fresh.catch(() => {}));
  event.respondWith(caches.match(PAGE).then((kept) => kept || fresh));
});
