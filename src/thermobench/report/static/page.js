// What every page's other scripts share.

const ROOT = document.body.dataset.root;

// Choices are kept with the page's entry in the history, so that Back brings the menus and the script back together.
// The browser restores no control by itself, as each has autocomplete="off".
const remembered = (name) => history.state?.[name];
const remember = (name, value) => history.replaceState({ ...history.state, [name]: value }, "");

// A file is named for its page and for what it holds.
function saveFile(title, suffix, address) {
  const slug = (text, most) => text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").replace(/[^a-z0-9]+/g, "-").slice(0, most).replace(/^-|-$/g, "");
  const name = `${slug(document.title.replace(/ · thermobench$/, ""), 110)}--${slug(title, 60)}.${suffix}`;
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
}
