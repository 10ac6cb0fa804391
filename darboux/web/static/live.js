// A page whose <main> is marked as live fetches itself again, and swaps that part when it changed.
// What the reader has unfolded, scrolled or focused stays so, and a selection holds the page still.
let shown = null;

// The elements that have a state, each under a name that it keeps when others come and go.
function named(main) {
  const found = new Map();
  for (const element of main.querySelectorAll(`a, details, pre, ${SCROLLERS}`)) {
    const owner = element.closest(".card")?.querySelector("a")?.getAttribute("href");
    const words = element.getAttribute("href") ?? element.textContent.slice(0, 60).replace(/[\d,.]+/g, "");
    let name = `${owner} ${element.tagName} ${words}`;
    while (found.has(name)) name += "'";
    found.set(name, element);
  }
  return found;
}

function swap(main, fresh) {
  const successors = named(fresh);
  const states = [...named(main)]
    .filter(([name]) => successors.has(name))
    .map(([name, old]) => ({
      element: successors.get(name),
      open: old.open,
      left: old.scrollLeft,
      top: old.scrollTop,
      hasFocus: old === document.activeElement,
    }));
  for (const { element, open } of states) if (open) element.open = true;
  main.replaceWith(fresh);
  markCuts();
  for (const { element, left, top, hasFocus } of states) {
    if (left || top) element.scrollTo(left, top);
    if (hasFocus) element.focus({ preventScroll: true });
  }
}

async function refresh() {
  const main = document.querySelector("main[data-live]");
  if (!main) return;
  if (!document.hidden) {
    try {
      const answer = await fetch(location.href);
      const text = await answer.text();
      if (answer.ok && text !== shown && getSelection().isCollapsed) {
        shown = text;
        swap(main, new DOMParser().parseFromString(text, "text/html").querySelector("main"));
      }
      document.body.classList.toggle("stale", !answer.ok);
    } catch {
      document.body.classList.add("stale");
    }
  }
  setTimeout(refresh, 1500);
}

setTimeout(refresh, 1500);
