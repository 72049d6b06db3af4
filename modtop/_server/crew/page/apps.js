// The phone's own apps and its position.

const IS_APPLE = /iPhone|iPad|Macintosh/.test(navigator.userAgent);
const LOCATING_MS = 20000;
// Browsers give the position only to a page that came over TLS.
const CAN_LOCATE = window.isSecureContext && "geolocation" in navigator;

const smsLink = (number, text) => `sms:${number}${IS_APPLE ? "&" : "?"}body=${encodeURIComponent(text)}`;

// By the address where the position is only a quarter's centre.
function navigationLink({ position, address }) {
  if (!position && !address) return null;
  const goal = position || encodeURIComponent(address);
  return IS_APPLE ? `maps://?dirflg=d&daddr=${goal}` : `geo:${position || "0,0"}?q=${goal}`;
}

// The first fix that is good enough, or else the best within the time; null if there is none.
function locate(goodMetres) {
  return new Promise((resolve) => {
    let best = null;
    const finish = () => {
      navigator.geolocation.clearWatch(watch);
      clearTimeout(timer);
      resolve(best);
    };
    const note = ({ coords }) => {
      if (!best || coords.accuracy < best.accuracy) best = coords;
      if (best.accuracy <= goodMetres) finish();
    };
    const fail = (error) => error.code === error.PERMISSION_DENIED && finish();
    const timer = setTimeout(finish, LOCATING_MS);
    const watch = navigator.geolocation.watchPosition(note, fail, { enableHighAccuracy: true, maximumAge: 0 });
  });
}
