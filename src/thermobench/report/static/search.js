// The search in every page's menu. Its index is large, so names.js is loaded when the box is first used.

const MOST_SHOWN = 8;
const GREEK = { α: "alpha", β: "beta", γ: "gamma", δ: "delta" };
const plain = (text) =>
  text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[αβγδ]/g, (letter) => GREEK[letter])
    .replace(/[‐-―−]/g, "-").replace(/\s+/g, " ").trim();
// The same for hexan-1-ol and 1-hexanol, or for R-134a and R134a.
const skeleton = (text) => `${text.match(/\d+/g) ?? ""} ${text.replace(/[^\p{L}]/gu, "")}`;

let index;
function loadIndex() {
  return (index ??= new Promise((resolve) => {
    const script = Object.assign(document.createElement("script"), { src: `${ROOT}static/names.js` });
    script.addEventListener("load", () => resolve(NAMES.compounds.map(entryOf)));
    document.head.append(script);
  }));
}

function entryOf([name, file, ...others], place) {
  const keys = [name, ...others].map(plain);
  return { name, file, others, place, keys, skeletons: keys.map(skeleton) };
}

// What was typed, then what it may stand for.
function readings(typed) {
  const text = plain(typed).replace(/^cas( ?(no|number|rn))?[ .:#-]*(?=\d)/, "").replace(/^(c\d+)( fatty)? acid$/, "$1:0");
  const respelled = NAMES.spelling.reduce((name, [rule, english]) => name.replace(new RegExp(rule, "g"), english), text);
  const english = Object.hasOwn(NAMES.foreign, text) ? NAMES.foreign[text] : respelled;
  const unbranched = [text, english].flatMap((name) => [name.replace(/^n-/, ""), name.replace(/^n-/, "1-")]);
  return [...new Set([text, english, ...unbranched])].filter(Boolean);
}

// Lower is closer: the name itself, its skeleton, the shortest name that starts so, then any with all the words.
function distance({ keys, skeletons }, text, shape) {
  if (keys.includes(text)) return 0;
  if (skeletons.includes(shape)) return 1;
  const lengths = keys.filter((key) => key.startsWith(text)).map((key) => key.length);
  if (lengths.length) return 2 + Math.min(...lengths) / 1000;
  return text.split(" ").every((word) => keys.some((key) => key.includes(word))) ? 3 : Infinity;
}

function compoundsLike(typed, entries) {
  const texts = readings(typed).map((text) => [text, skeleton(text)]);
  return entries
    .map((entry) => ({ ...entry, distance: Math.min(...texts.map(([text, shape], at) => distance(entry, text, shape) + at / 1e5)) }))
    .filter((entry) => entry.distance < Infinity)
    .sort((one, other) => one.distance - other.distance);
}

// In any order, the smallest system first. A compound that is named in full stands for no other.
function systemsLike(parts, entries) {
  const candidates = parts.map((part) => {
    const found = compoundsLike(part, entries);
    const named = found.filter((entry) => entry.distance < 2);
    return new Map((named.length ? named : found).map((entry) => [entry.place, entry.distance]));
  });
  const distanceOf = (places) => candidates.reduce((sum, some) => sum + Math.min(...places.map((at) => some.get(at) ?? Infinity)), 0);
  return NAMES.systems
    .map(([name, file, ...places]) => ({ name, file, others: [], size: places.length, distance: distanceOf(places) }))
    .filter((system) => system.distance < Infinity && system.size >= parts.length)
    .sort((one, other) => one.size - other.size || one.distance - other.distance);
}

function listItem({ name, file, others }) {
  const item = document.createElement("li");
  item.append(Object.assign(document.createElement("a"), { href: ROOT + file, textContent: name }), ` ${others.slice(0, 2).join(", ")}`);
  return item;
}

async function search(box) {
  const entries = await loadIndex();
  const typed = box.querySelector("input").value.trim();
  const parts = typed.split(/(?<![([])\+(?![)\]])| and | with /);
  const compounds = compoundsLike(typed, entries);
  const isMixture = parts.length > 1 && !(compounds[0]?.distance < 2);
  const found = isMixture ? systemsLike(parts.filter((part) => part.trim()), entries) : compounds;
  const none = `${isMixture ? "No such mixture is measured" : "No compound here has that name: try its CAS number"}. thermobench predict may still estimate it.`;
  const items = found.length ? found.slice(0, MOST_SHOWN).map(listItem) : [Object.assign(document.createElement("li"), { textContent: none })];
  box.querySelector("ul").replaceChildren(...(typed ? items : []));
}

const searchBox = document.querySelector("#search");
searchBox.addEventListener("focusin", loadIndex);
searchBox.addEventListener("input", () => search(searchBox));
searchBox.addEventListener("keydown", ({ key }) => key === "Escape" && searchBox.querySelector("ul").replaceChildren());
searchBox.addEventListener("submit", async (event) => {
  event.preventDefault();
  await search(searchBox);
  searchBox.querySelector("a")?.click();
});
