// Sorting, searching and saving tables.

const PREFIXES = { k: 1e3, M: 1e6 };

// Of a cell that starts with one. A pressure counts in Pa, and a band in percent of ln P.
function number(text) {
  const found = /^(±|a factor of )?(-?[\d.]+(?:e[-+]\d+)?)\*?(?: ([kM])Pa|(?= |$))/.exec(text);
  if (!found) return NaN;
  return found[1] === "a factor of " ? 100 * Math.log(found[2]) : found[2] * (PREFIXES[found[3]] ?? 1);
}

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const keyed = [...body.rows].map((row) => [row.cells[heading.cellIndex].textContent.trim(), row]);
  keyed.sort(([a], [b]) => {
    if (!a || !b) return !a - !b;
    const difference = number(a) - number(b);
    return sign * (Number.isNaN(difference) ? a.localeCompare(b, "en", { numeric: true }) : difference);
  });
  body.append(...keyed.map(([, row]) => row));
}

function filter(input) {
  const words = input.value.toLowerCase().split(/\s+/);
  for (const row of input.parentNode.querySelector("tbody").rows) {
    const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
    row.hidden = !words.every((word) => text.includes(word));
  }
}

const LATEX = {
  "\\": "\\textbackslash{}", "~": "\\textasciitilde{}", "^": "\\textasciicircum{}", "<": "$<$", ">": "$>$", "|": "$|$",
  "±": "$\\pm$", "°": "$^\\circ$", "−": "$-$", "µ": "$\\mu$", "…": "\\dots{}", "[": "{[}", "]": "{]}",
};
const inLatex = (text) => text.replace(/[\\~^<>|±°−µ…[\]&%$#_{}]/g, (sign) => LATEX[sign] ?? `\\${sign}`);
// A spreadsheet would run a text that starts like a formula.
const inert = (text) => (/^[=+\-@]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text);

const WRITERS = {
  csv: (rows) => "\ufeff" + rows.map((row) => row.map((text) => `"${inert(text).replaceAll('"', '""')}"`).join(",")).join("\n"),
  md(rows) {
    const [head, ...body] = rows.map((row) => `| ${row.map((text) => text.replace(/[\\|<>[\]*`&_]/g, "\\$&")).join(" | ")} |`);
    return [head, "|" + "---|".repeat(rows[0].length), ...body].join("\n");
  },
  tex(rows, title) {
    const [head, ...body] = rows.map((row) => `${row.map(inLatex).join(" & ")} \\\\`);
    const sides = rows[0].map((_, at) => (rows.slice(1).every((row) => !Number.isNaN(Number(row[at]))) ? "r" : "l"));
    const table = [`\\begin{tabular}{${sides.join("")}}`, "\\hline", head, "\\hline", ...body, "\\hline", "\\end{tabular}"];
    return ["\\begin{table}", "\\centering", `\\caption{${inLatex(title)}}`, ...table, "\\end{table}"].join("\n");
  },
};

// CSV has every column. Markdown and LaTeX have those that are shown, to fit a page.
function saveTable(details, form) {
  const cells = (row) => [...row.cells].filter((cell) => form === "csv" || !cell.hidden);
  const rows = [...details.querySelector("table").rows].filter((row) => !row.hidden);
  const title = details.querySelector("summary").textContent;
  const text = WRITERS[form](rows.map((row) => cells(row).map((cell) => cell.textContent.trim().replace(/\s+/g, " "))), title);
  saveFile(title, form, URL.createObjectURL(new Blob([text + "\n"])));
}

// A model's name leads to its rows in the table of methods.
function showLinkedRows() {
  const links = [...document.querySelectorAll("td a")];
  const rows = links.filter((link) => link.hash && link.href === location.href).map((link) => link.closest("tr"));
  document.querySelectorAll(".linked").forEach((row) => row.classList.remove("linked"));
  rows.forEach((row) => row.classList.add("linked"));
  rows[0]?.scrollIntoView({ block: "center" });
}

addEventListener("load", showLinkedRows);
addEventListener("hashchange", showLinkedRows);
document.addEventListener("click", ({ target }) => {
  if (target.closest("th")) sortBy(target.closest("th"));
  if (target.dataset.save in WRITERS) saveTable(target.closest("details"), target.dataset.save);
});
document.addEventListener("input", ({ target }) => target.matches(".filter") && filter(target));
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((one) => (one.open = true)));
