// Light up the column under the pointer. The row is lit by the style sheet.
for (const table of document.querySelectorAll("table.figures")) {
  const rows = [table.tHead.lastElementChild, ...table.tBodies[0].rows];
  let lit = -1;
  const light = (column) => {
    if (column === lit) return;
    for (const row of rows) {
      row.cells[lit]?.classList.remove("lit");
      row.cells[column]?.classList.add("lit");
    }
    lit = column;
  };
  table.tBodies[0].addEventListener("pointerover", (event) => {
    light(event.target.closest("td")?.cellIndex ?? -1);
  });
  table.addEventListener("pointerleave", () => light(-1));
}

// Show that a table goes on to the right. The look-up box may add a table before the page has loaded.
addEventListener("load", () => {
  for (const frame of document.querySelectorAll(".spread > .frame:first-child")) {
    const sign = Object.assign(document.createElement("div"), { className: "more", ariaHidden: "true" });
    sign.textContent = `${document.body.dataset.more ?? ""} →`;
    frame.parentElement.before(sign);
    const update = () => {
      const beyond = frame.scrollWidth - frame.clientWidth;
      const isCut = frame.classList.toggle("cut", beyond - frame.scrollLeft > 2);
      sign.hidden = beyond <= 2;
      sign.style.visibility = isCut ? "" : "hidden"; // It keeps its line, so that the table stays put.
    };
    update();
    frame.addEventListener("scroll", update);
    new ResizeObserver(update).observe(frame);
  }
  const heading = document.querySelector("main > .heading");
  if (heading) new ResizeObserver(measureHeading).observe(heading);
});

function measureHeading() {
  const heading = document.querySelector("main > .heading");
  if (heading) document.body.style.setProperty("--heading", `${heading.offsetHeight}px`);
}

// The build has split its own tables for printing. One that the look-up box computed is split here, as
// it stands on the screen, into blocks that repeat the stub and are no wider than the build's.
addEventListener("beforeprint", () => {
  const MOST_EMS = 65; // BROWSER_EMS in page_layout.py.
  for (const spread of document.querySelectorAll(".spread:not([style], .split)")) {
    const table = spread.querySelector("table");
    const em = parseFloat(getComputedStyle(table).fontSize);
    const widths = [...table.tHead.lastElementChild.cells].map((cell) => cell.offsetWidth / em);
    const stubs = table.tBodies[0].rows[0].querySelectorAll("th").length;
    const stub = widths.slice(0, stubs).reduce((sum, width) => sum + width, 0);
    const blocks = [];
    widths.slice(stubs).forEach((width, k) => {
      if (!blocks.length || blocks.at(-1).ems + width > MOST_EMS) blocks.push({ first: stubs + k, ems: stub });
      Object.assign(blocks.at(-1), { last: stubs + k, ems: blocks.at(-1).ems + width });
    });
    const copies = blocks.map(({ first, last, ems }) => {
      const copy = table.cloneNode(true);
      copy.classList.toggle("overlong", ems > MOST_EMS);
      for (const row of copy.rows) {
        let start = 0;
        for (const cell of [...row.cells]) {
          const spanned = Array.from({ length: cell.colSpan }, () => start++);
          const kept = spanned.filter((k) => k < stubs || (first <= k && k <= last)).length;
          kept ? (cell.colSpan = kept) : cell.remove();
        }
      }
      return copy;
    });
    const holder = Object.assign(document.createElement("div"), { className: "blocks", hidden: true });
    holder.append(...copies);
    table.parentElement.after(holder);
    spread.classList.add("split");
    spread.style.setProperty("--ems", Math.min(MOST_EMS, Math.max(...blocks.map((x) => x.ems))));
    const undo = () => (holder.remove(), spread.classList.remove("split"), spread.removeAttribute("style"));
    addEventListener("afterprint", undo, { once: true });
  }
});
