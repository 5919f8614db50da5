// Three menus that lead to one ranking. RANKINGS holds, for each: its property, family, league and page.

const chooser = document.querySelector("#chooser");
const menus = [...chooser.querySelectorAll("select")];

// Each menu offers only what goes with those before it. Returns the ranking that they now name.
function fillMenus(wanted) {
  let rows = RANKINGS;
  menus.forEach((menu, at) => {
    const options = [...new Set(rows.map((row) => row[at]))];
    menu.replaceChildren(...options.map((text) => new Option(text)));
    menu.value = options.includes(wanted[at]) ? wanted[at] : options[0];
    rows = rows.filter((row) => row[at] === menu.value);
  });
  return rows[0];
}

let chosen = fillMenus(remembered("ranking") ?? RANKINGS.find((row) => row[3] === chooser.dataset.file) ?? []);
chooser.hidden = !chosen;
chooser.addEventListener("change", () => remember("ranking", (chosen = fillMenus(menus.map((menu) => menu.value)))));
chooser.addEventListener("submit", (event) => {
  event.preventDefault();
  location.href = ROOT + chosen[3];
});
