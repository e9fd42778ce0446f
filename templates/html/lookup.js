
// The look-up box. It only finds a printed row and column, and computes no value.
(() => {
  const form = document.querySelector("form.lookup");
  if (!form || !window.tablegenPages) return;
  form.hidden = false;

  const size = (text) => {
    const plain = text.replace(/[½¼¾]/, (sign) => " " + sign.normalize("NFKC").replace("⁄", "/"))
      .replace("%", "").replace(",", ".").replace("−", "-").trim().toLowerCase();
    if (["inf", "infinity", "∞"].includes(plain)) return Infinity;
    const fraction = plain.match(/^(-?)(?:(\d+)\s+)?([\d.]+)\/(\d+)$/);
    if (!fraction) return plain ? Number(plain) : NaN;
    return (fraction[1] ? -1 : 1) * (Number(fraction[2] ?? 0) + fraction[3] / fraction[4]);
  };
  const find = (labels, text) => labels.find((label) => size(label) === size(text));
  const missing = (noun, text, labels) => {
    const distance = (label) => Math.abs(size(label) - size(text));
    const nearest = [...new Set(labels)].sort((a, b) => distance(a) - distance(b)).slice(0, 2);
    form.querySelector("output").textContent = Number.isNaN(size(text))
      ? `Type the ${noun} as a number, such as ${size(labels[0])}.`
      : `This table has no ${noun} of ${text}. Nearest: ${nearest.join(" and ")}.`;
  };
  const anchor = (letter, label) => `#${letter}-${label.replace("%", "").replace("/", "_")}`;

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    form.querySelector("output").textContent = "";
    const [rateText, termText] = [form.rate.value.trim(), form.term.value.trim()];
    const pages = tablegenPages.filter((page) => !form.group || page.group === form.group.value);
    const here = pages.find((page) => location.pathname.endsWith("/" + page.page));
    const rates = pages.flatMap((page) => page.rates);
    const rate = find(rates, rateText);
    if (rateText && rates.length && !rate) return missing("rate", rateText, rates);
    const page = [here, ...pages].find((page) => page && (!rate || page.rates.includes(rate)));
    const term = find(page.terms, termText);
    if (termText && page.terms.length && !term) return missing("term", termText, page.terms);
    const column = rate && page.runs === "across" ? `?column=${page.rates.indexOf(rate) + 1}` : "";
    const row = rate && page.runs === "down" ? anchor("i", rate) : term ? anchor("n", term) : "";
    location.href = page.page + column + row;
  });

  // Show the row and column that the address names, with the table's heads still in view.
  const table = document.querySelector("table.figures");
  const column = new URLSearchParams(location.search).get("column");
  const reveal = () => {
    const row = document.getElementById(location.hash.slice(1));
    if (!table || !(column || row?.cells)) return;
    const cell = (row?.cells ? row : table.rows[0]).cells[column ?? 0];
    cell?.scrollIntoView({ block: "center", inline: "center" });
    if (getComputedStyle(table.parentElement).overflowY !== "visible") {
      table.parentElement.scrollIntoView({ block: "nearest" });
    }
  };
  for (const row of column && table ? table.rows : []) row.cells[column]?.classList.add("sought");
  addEventListener("load", () => setTimeout(reveal));
  addEventListener("hashchange", reveal);
})();
