// The look-up box. It goes to a printed row if there is one, and else to the address of a computed one.
(() => {
  const form = document.querySelector("form.lookup");
  const isFront = Boolean(form?.book);
  if (!form || !(isFront || window.tablegenPages)) return;
  form.hidden = false;
  const LONGEST_TYPED = 200;
  const LARGEST_FRACTION = 0.3;
  const AXES = [
    { name: "i", noun: "rate", printed: "rates" },
    { name: "n", noun: "term", printed: "terms" },
  ];
  const address = new URLSearchParams(location.search);
  const frontWords = isFront && JSON.parse(form.dataset.words);

  /** What a book's lookup.js has just set. One with no expressions in it lists only its printed pages. */
  function takeBook(folder) {
    const { tablegenPages: pages, tablegenWords, tablegenMark: mark = ".", tablegenFormulas } = window;
    for (const name of ["Words", "Mark", "Formulas"]) delete window[`tablegen${name}`];
    for (const page of pages.filter((page) => page.runs)) {
      Object.assign(page, { down: page.runs === "down" ? "i" : "n", across: page.runs === "across" && "i" });
    }
    return { folder, pages, mark, words: { ...ENGLISH, ...(frontWords || tablegenWords) }, ...tablegenFormulas };
  }

  /** What the reader is told instead of being shown a row. */
  class Refusal extends Error {}
  const phrase = (book, key, gaps) => book.words[key].replace(/\{(\w+)\}/g, (_, name) => gaps[name]);
  const say = (text) => (form.querySelector("output").textContent = text);
  function explained(action) {
    say("");
    try {
      action();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      say(error.message);
    }
  }

  const slug = (page) => page.page.replace(/\.html$/, "");
  const isShown = (page) => location.pathname.replace(/\.html$/, "").endsWith("/" + slug(page));
  const groupOf = (book, group) => book.pages.filter((page) => group === undefined || page.group === group);

  /** A Map from i and n to labels such as 4.25% and 10, for those that are typed and that the pages use. */
  function readAsked(book, pages) {
    const asked = new Map();
    for (const axis of AXES) {
      const text = form[axis.noun].value.trim();
      const example = pages.map((page) => page[axis.printed][0]).find(Boolean);
      if (!text || !example) continue;
      const number = text.length <= LONGEST_TYPED && Figures.read(text);
      // A term of 1,000 may mean a thousand or one, unless that is the book's own decimal mark.
      const isTwoFaced = /^[1-9]\d{0,2}[.,]\d{3}$/.test(text) && !text.includes(book.mark);
      if (!number || (axis.name === "i" ? number.endless : number.percent || isTwoFaced)) {
        throw new Refusal(phrase(book, `bad_${axis.noun}`, { example: Figures.styled(example.replace("%", ""), book.mark) }));
      }
      if (axis.name === "n" && number.ratio?.top < 0n) throw new Refusal(book.words.negative_term);
      asked.set(axis.name, Figures.exactText(number) + (axis.name === "i" ? "%" : ""));
    }
    return asked;
  }

  function nearest(labels, label) {
    const distance = (other) => Math.abs(Figures.roughly(other) - Figures.roughly(label));
    return [...new Set(labels)].sort((a, b) => distance(a) - distance(b)).slice(0, 2);
  }

  /** Each axis is down the page, across it, or fixed for the whole of it. */
  function printedAddress(page, asked) {
    let [column, row] = ["", ""];
    for (const { name, printed } of AXES) {
      const [label, place] = [asked.get(name), page[printed].indexOf(asked.get(name))];
      if (place >= 0 && page.down === name) row = `#${name}-${label.replace("%", "").replace("/", "_")}`;
      if (place >= 0 && page.across === name) column = `?column=${place + 1}`;
    }
    return page.page + column + row;
  }

  const prints = (page, axis, asked) => !asked.has(axis.name) || page[axis.printed].includes(asked.get(axis.name));

  function checkRate(book, page, asked) {
    const { earnable } = book.tables[page.table];
    if (earnable && asked.has("i") && cellAt(book.nodes, earnable, () => Figures.value(asked.get("i"))).lack) {
      throw new Refusal(phrase(book, "impossible_rate", { given: Figures.styled(asked.get("i"), book.mark) }));
    }
  }

  function lookUp(book) {
    const group = groupOf(book, form.group?.value);
    const isHere = (page) => isShown(page) || slug(page) === address.get("table");
    const pages = [...group.filter(isHere), ...group];
    const asked = readAsked(book, pages);
    const atRate = pages.filter((page) => prints(page, AXES[0], asked));
    const printed = atRate.find((page) => prints(page, AXES[1], asked));
    if (printed) return printedAddress(printed, asked);
    if (!book.tables) {
      const [axis, among] = atRate.length ? [AXES[1], atRate] : [AXES[0], pages];
      const labels = nearest(among.flatMap((page) => page[axis.printed]), asked.get(axis.name));
      const listed = labels.map((label) => Figures.styled(label, book.mark)).join(` ${book.words.and} `);
      throw new Refusal(phrase(book, `no_${axis.noun}`, { given: form[axis.noun].value.trim(), nearest: listed }));
    }
    const page = atRate[0] ?? pages[0];
    checkRate(book, page, asked);
    const given = AXES.filter(({ name }) => asked.has(name)).map(({ name, noun }) => [noun, asked.get(name).replace("%", "")]);
    // A label can be longer than what was typed, as that of 1e300 is.
    const short = given.map(([noun, text]) => [noun, text.length > LONGEST_TYPED ? form[noun].value.trim() : text]);
    const query = new URLSearchParams([["table", slug(page)], ...short]);
    if (form.rate.value.includes("%") && mayBeAFraction(asked)) query.set("rate", `${query.get("rate")}%`);
    return `index.html?${query}`;
  }

  function mayBeAFraction(asked) {
    const size = asked.has("i") ? Math.abs(Figures.roughly(asked.get("i"))) : 0;
    return 0 < size && size < LARGEST_FRACTION;
  }

  /** Someone who types 0.045, with no % sign, may mean 4.5%. They are answered as typed, and asked. */
  function askAboutFraction(book, asked) {
    if (form.rate.value.includes("%") || !mayBeAFraction(asked)) return;
    const { top, bottom } = Figures.read(asked.get("i")).ratio;
    const meant = Figures.styled(`${Figures.exactText({ ratio: Ratios.of(100n * top, bottom) })}%`, book.mark);
    const [before, after = ""] = phrase(book, "meant", { given: Figures.styled(asked.get("i"), book.mark), meant: "\n" }).split("\n");
    const typed = form.rate.value;
    form.rate.value = meant;
    const href = lookUp(book);
    form.rate.value = typed;
    form.querySelector("output").replaceChildren(before, element("a", { href }, meant), after);
  }

  /** Links to the printed rates on either side, or to the terms if it is they that are new. */
  function neighbours(book, page, asked) {
    const group = [page, ...groupOf(book, page.group)];
    const axis = AXES.find((axis) => !group.some((page) => prints(page, axis, asked)));
    const labels = axis ? nearest(group.flatMap((page) => page[axis.printed]), asked.get(axis.name)) : [];
    const links = labels.map((label) => {
      const near = new Map(asked).set(axis.name, label);
      const holders = group.filter((page) => prints(page, axis, near));
      const href = printedAddress(holders.find((page) => prints(page, AXES[0], near)) ?? holders[0], near);
      return element("a", { href }, Figures.styled(label, book.mark));
    });
    return links.length ? [element("p", { className: "downloads" }, `${book.words.nearest} `, ...links)] : [];
  }

  function showComputed(book) {
    document.querySelector(".computed")?.remove();
    const typed = (noun) => address.get(noun) ?? "";
    for (const { noun } of AXES) form[noun].value = typed(noun).slice(0, LONGEST_TYPED + 1).replace(".", book.mark);
    const page = book.pages.find((page) => slug(page) === address.get("table"));
    if (!page) throw new Refusal(book.words.no_table);
    chooseGroup(book, page.group);
    const asked = readAsked(book, [page]);
    checkRate(book, page, asked);
    const section = computedSection(book, page, asked);
    if (!section) throw new Refusal(book.words.too_many);
    section.querySelector(".spread").after(...neighbours(book, page, asked));
    [...document.querySelectorAll("main > h1, main > .subtitle, main > .heading")].at(-1).after(section);
    askAboutFraction(book, asked);
  }

  /** Put a table in the box, with its own word for the term, and on the front page say what it holds. */
  function chooseGroup(book, name = form.group?.value) {
    if (form.group && groupOf(book, name).length) form.group.value = name;
    const plan = book.tables?.[groupOf(book, form.group?.value)[0]?.table];
    const [label, offered] = [form.term.previousElementSibling, form.querySelector(".offered")];
    if (label) label.textContent = plan?.term ?? usualTerm;
    if (!offered) return;
    const title = form.book.dataset.title ?? form.book.selectedOptions[0].text;
    const names = [title, ...(form.group.length > 1 ? [form.group.value] : [])];
    const columns = (plan?.columns ?? []).map((x) => x.words).filter((x) => x && !form.group.value.includes(x));
    offered.replaceChildren(element("strong", {}, names.join(" – ")), element("span", { innerHTML: columns.length ? `: ${columns.join("; ")}` : "" }));
    if (plan?.counts && plan.counts !== plan.term) offered.append(`. ${plan.counts}.`);
  }

  /** The rate and the term that a printed page's address names, by the names of their boxes. */
  function namedByAddress(page) {
    const row = decodeURIComponent(location.hash).replace(/^#\w+?-/, "").replace("_", "/");
    const named = ({ name, printed }) => {
      if (page.down === name) return page[printed].find((label) => label.replace("%", "") === row);
      if (page.across === name) return page[printed][address.get("column") - 1];
      return page[printed].length === 1 ? page[printed][0] : undefined;
    };
    return Object.fromEntries(AXES.map((axis) => [axis.noun, named(axis) ?? ""]));
  }

  /** Under the box, the row or the cell that the address names, with each figure's meaning. */
  function showInWords(book, page, { rate, term }) {
    document.querySelector(".answer")?.remove();
    const [plan, row] = [book.tables?.[page.table], document.getElementById(location.hash.slice(1))];
    const place = (k) => (page.across === "formula" ? k + 1 : page.across ? address.get("column") : null);
    if (!plan?.rate || !row?.cells?.[place(0)]) return;
    const lines = [[plan.rate, rate], [plan.counts, term]].filter(([, label]) => label);
    const line = (words, text) => element("div", {}, element("dt", words), element("dd", {}, text));
    const given = lines.map(([textContent, label]) => line({ textContent }, Figures.styled(label, book.mark)));
    const found = plan.columns.map((x, k) => line({ innerHTML: x.words }, row.cells[place(k)].textContent));
    form.after(element("dl", { className: "answer", tabIndex: 0 }, ...given, ...found));
  }

  /** The box shows the question that this page answers, or else the last that was asked from it. */
  async function restore() {
    const last = history.state ?? {};
    if (isFront && last.book && last.book !== form.book.value && form.book.options) {
      form.book.value = last.book;
      chosen = chooseBook();
    }
    const book = await chosen;
    if (!book) return;
    if (book.tables && address.has("table") && !isFront) return explained(() => showComputed(book));
    const page = !isFront && book.pages.find(isShown);
    const named = page ? namedByAddress(page) : last;
    chooseGroup(book, page ? page.group : last.group);
    for (const { noun } of AXES.filter(({ noun }) => noun in named)) {
      form[noun].value = page ? named[noun].replace("%", "").replace(".", book.mark) : named[noun];
    }
    if (page) showInWords(book, page, named);
  }

  /** The front page reads a book's own index when the book is chosen. */
  async function chooseBook() {
    const folder = `${form.book.value}/`;
    const book = await new Promise((resolve) => {
      const script = element("script", { src: `${folder}lookup.js` });
      document.head.append(Object.assign(script, { onload: () => resolve(takeBook(folder)), onerror: () => resolve(null) }));
    });
    if (folder === `${form.book.value}/`) {
      const groups = [...new Set(book?.pages.map((page) => page.group))];
      form.group.replaceChildren(...groups.map((name) => new Option(name, name)));
      form.group.parentElement.hidden = groups.length < 2;
      if (book) chooseGroup(book);
      say(book ? "" : frontWords.no_table);
    }
    return book;
  }

  const usualTerm = form.term.previousElementSibling?.textContent;
  let chosen = isFront ? chooseBook() : takeBook("");
  form.book?.addEventListener("change", () => (chosen = chooseBook()));
  form.group?.addEventListener("change", async () => chooseGroup(await chosen));
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const book = await chosen;
    history.replaceState(Object.fromEntries(new FormData(form)), "");
    if (book) explained(() => (location.href = book.folder + lookUp(book)));
  });
  restore();
  // On the way back a browser may bring the page as it was left, with the next question in the box.
  addEventListener("pageshow", (event) => event.persisted && restore());
  addEventListener("hashchange", () => restore().then(reveal));

  // Show the row and column that the address names, with the table's heads still in view.
  const table = document.querySelector("main > .spread table.figures");
  const column = address.get("column");
  const reveal = () => {
    const row = document.getElementById(location.hash.slice(1));
    if (!table || !(column || row?.cells)) return;
    const cell = (row?.cells ? row : table.tHead.lastElementChild).cells[column ?? 0];
    measureHeading();
    cell?.scrollIntoView({ block: "center", inline: "center" });
    if (getComputedStyle(table.parentElement).overflowY !== "visible") {
      // The heading has the page's rate and the box, and the frame leaves room for it.
      document.querySelector("main > .heading")?.scrollIntoView({ block: "start" });
      table.parentElement.scrollIntoView({ block: "nearest" });
    }
  };
  for (const row of column && table ? table.querySelectorAll("tr:not(.spanners)") : []) {
    row.cells[column]?.classList.add("sought");
  }
  addEventListener("load", () => setTimeout(reveal));
})();
