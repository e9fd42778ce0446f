// A page's table again, at a rate or a term that it does not print.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children) made.append(child);
  return made;
}

/** `asked` has a label for i, for n or for both. Returns null if that leaves too many cells. */
function computedSection(book, page, asked) {
  const [FORMULA, MOST_CELLS, BUSY_MILLISECONDS] = ["formula", 5000, 40];
  const MARKS = { no_value: "—", unsure: "?", past_limit: "…" };
  const plan = book.tables[page.table];
  const waiting = [];

  // A choice is a Map from axes to their [label, markup], and from FORMULA to a quantity.
  const axes = new Map(plan.axes.map((axis) => [axis.name, axis]));
  const settings = (name) =>
    asked.has(name) ? [[asked.get(name), Figures.styled(asked.get(name), book.mark)]] : axes.get(name).values;
  const fixed = new Map(page.fixed.map(([name, place]) => [name, settings(name)[asked.has(name) ? 0 : place]]));
  const shown = (choice, name) => (name === FORMULA ? choice.get(name).name : choice.get(name)?.[1] ?? "");
  const stated = (choice, name) =>
    (name !== FORMULA && choice.has(name) ? `${axes.get(name).symbol} = ` : "") + shown(choice, name);

  /** Each combination of these axes. A formula is not repeated for an axis that it does not use. */
  function choices(names, quantities) {
    const combined = (used, first) =>
      used.reduce((found, name) => found.flatMap((c) => settings(name).map((x) => new Map(c).set(name, x))), [new Map(first)]);
    if (!names.includes(FORMULA)) return combined(names, []);
    const found = quantities.flatMap((x) => combined(names.filter((name) => x.names.includes(name)), [[FORMULA, x]]));
    if (names[0] === FORMULA) return found;
    const places = new Map(settings(names[0]).map(([label], k) => [label, k]));
    const place = (choice) => places.get(choice.get(names[0])?.[0]) ?? -1;
    return found.sort((a, b) => place(a) - place(b));
  }

  const head = (innerHTML, scope, className = "") => element("th", { innerHTML, scope, className });
  const stubClass = (name) => (name === FORMULA ? "text" : "");

  function heads(down, across, columns, stubHead) {
    const [last, spanning] = [across.at(-1), across.at(-2)];
    const stubs = down.map((name) => head(name === FORMULA ? stubHead : axes.get(name).symbol, "col", stubClass(name)));
    const title = (column) => (last === FORMULA ? column.get(last).head : last ? stated(column, last) : "");
    const row = element("tr", {}, ...stubs, ...columns.map((column) => head(title(column) || plan.heads.value, "col")));
    if (!spanning) return [row];
    const spanners = element("tr", { className: "spanners" }, ...down.map(() => element("td")));
    columns.forEach((column, k) => {
      const text = stated(column, spanning);
      if (k && text === stated(columns[k - 1], spanning)) spanners.lastChild.colSpan++;
      else spanners.append(text ? head(text, "colgroup") : element("td"));
    });
    return [spanners, row];
  }

  function frame(quantities, down, across, className, stubHead) {
    const columns = choices(across, quantities);
    const rows = choices(down, quantities);
    if (waiting.length + rows.length * columns.length > MOST_CELLS) return null;
    const body = rows.map((row) => {
      const cells = columns.map((column) => [element("td"), new Map([[FORMULA, quantities[0]], ...fixed, ...row, ...column])]);
      waiting.push(...cells);
      const stubs = down.map((name) => head(shown(row, name), "row", stubClass(name)));
      return element("tr", {}, ...stubs, ...cells.map(([cell]) => cell));
    });
    const table = element("table", { className }, element("thead", {}, ...heads(down, across, columns, stubHead)), element("tbody", {}, ...body));
    return element("div", { className: "frame wide", tabIndex: 0, role: "group", ariaLabel: book.words.computed }, table);
  }

  const frames = [frame(plan.columns, plan.down, plan.across, "figures", plan.heads.formula)];
  if (plan.constants.length) frames.push(frame(plan.constants, [FORMULA], [], "words", plan.heads.constant));
  if (frames.includes(null)) return null;
  const isAlone = ![...plan.down, ...plan.across].includes(FORMULA);
  const caption = [...(isAlone ? [plan.columns[0].name] : []), ...[...fixed.keys()].map((name) => stated(fixed, name))];
  const note = (properties) => element("p", { className: "note", ...properties });
  const section = element(
    "section",
    { className: "computed", ariaBusy: "true" },
    element("p", { className: "badge" }, book.words.computed),
    element("h2", { innerHTML: plan.title + caption.join(", ") }),
    element("div", { className: "spread" }, ...frames),
    ...[plan.key, ...plan.notes].filter(Boolean).map((innerHTML) => note({ innerHTML })),
    note({ textContent: book.words.computed_note }),
  );

  async function fill() {
    const lacks = new Set();
    let rested = performance.now();
    for (const [cell, choice] of waiting) {
      const { text, lack } = cellAt(book.nodes, choice.get(FORMULA), (name) => Figures.value(choice.get(name)[0]));
      cell.textContent = lack ? MARKS[lack] : Figures.styled(text, book.mark, book.grouping);
      if (lack && !lacks.has(lack)) section.append(note({ textContent: book.words[lack] }));
      lacks.add(lack);
      if (performance.now() - rested > BUSY_MILLISECONDS) {
        await new Promise((resume) => setTimeout(resume));
        rested = performance.now();
      }
    }
    section.ariaBusy = "false";
  }

  fill();
  return section;
}
