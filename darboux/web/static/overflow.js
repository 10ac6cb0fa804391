// Whatever is too wide for its box is marked as cut, and can be scrolled with the keyboard too.
const SCROLLERS = ".scroll, .line, .items li, .statement, h3, summary, td, td .equation, td .formula";

function markCuts() {
  const boxes = [...document.querySelectorAll(SCROLLERS)];
  const isCut = boxes.map((box) => box.scrollWidth > box.clientWidth + 2);
  boxes.forEach((box, j) => {
    box.classList.toggle("cut", isCut[j]);
    if (isCut[j]) box.tabIndex = 0;
  });
}

markCuts();
addEventListener("load", markCuts);
addEventListener("resize", markCuts);
addEventListener("toggle", markCuts, true);
