// On a busy machine the parts of a new window start in any order. This lets a test choose the order.

/** Runs in each frame. It is text, since the test runner would rewrite a function. */
const HOLD = `
  if (window === top) {
    window.gates = { host: Promise.withResolvers(), webview: Promise.withResolvers() };
    // The first socket is for files and settings, and the second for the extension host.
    let sockets = 0;
    window.WebSocket = class extends WebSocket {
      isHost = ++sockets > 1;
      send(data) {
        if (this.isHost) gates.host.promise.then(() => super.send(data));
        else super.send(data);
      }
    };
  } else {
    // A webview loads nothing until its service worker is registered.
    const { register } = ServiceWorkerContainer.prototype;
    ServiceWorkerContainer.prototype.register = function (...args) {
      return top.gates.webview.promise.then(() => register.apply(this, args));
    };
  }`;

/** In the next window, the extension host and the webviews each wait until they are released. */
export async function holdStart(page) {
  await page.addInitScript(HOLD);
  return {
    releaseHost: () => page.evaluate('gates.host.resolve()'),
    releaseWebviews: () => page.evaluate('gates.webview.resolve()'),
  };
}
