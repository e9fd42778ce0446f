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
