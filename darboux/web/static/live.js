// A page whose <main> is marked as live fetches itself again, and swaps that part when it changed.
let shown = null;

async function refresh() {
  const main = document.querySelector("main[data-live]");
  if (!main) return;
  if (!document.hidden) {
    try {
      const answer = await fetch(location.href);
      const text = await answer.text();
      if (answer.ok && text !== shown) {
        shown = text;
        main.replaceWith(new DOMParser().parseFromString(text, "text/html").querySelector("main"));
      }
      document.body.classList.toggle("stale", !answer.ok);
    } catch {
      document.body.classList.add("stale");
    }
  }
  setTimeout(refresh, 1500);
}

setTimeout(refresh, 1500);
