// Joins the page's events to a part of the server's script. Only that part runs again, so an answer takes milliseconds.
// The event `board:NAME` goes to the server, and what the server says comes back as `board:NAME:answer`.
export default function ({ data: { name, answer }, setStateValue }) {
  const channels = (window.boardChannels ??= {});
  channels[name]?.listening.abort();
  const listening = new AbortController();
  channels[name] = { listening, answer };
  const send = ({ detail }) => setStateValue("message", { ...detail, serial: `${Date.now()}-${Math.random()}` });
  addEventListener(`board:${name}`, send, { signal: listening.signal });
  dispatchEvent(new CustomEvent(`board:${name}:answer`, { detail: answer }));
  return () => {
    listening.abort();
    if (channels[name]?.listening === listening) delete channels[name];
  };
}
