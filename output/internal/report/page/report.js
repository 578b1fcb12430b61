// The three panes. Text from the capture only ever goes into textContent.
"use strict";

const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const [list, tree, bits, search, chip] = ["list", "tree", "bits", "search", "chip"].map(byId);
const rowHeight = 24;

let link = null; // the finding or call that the list is narrowed to
let shown = []; // indexes into data.pdus
let current = -1; // the chosen one of those
let fields = []; // of the chosen PDU
let chosenField = null;
let owners = []; // the innermost field of each bit
const folds = new Map(); // by title, so that a layer stays as it was put from one PDU to the next

function element(tag, className, ...children) {
  const e = document.createElement(tag);
  if (className) e.className = className;
  e.append(...children);
  return e;
}

const span = (className, ...children) => element("span", className, ...children);
const clamp = (n, least, most) => Math.max(least, Math.min(most, n));
const plural = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

// reveal scrolls a pane, and not the page, until a stretch of it is in view.
function reveal(pane, top, height) {
  pane.scrollTop = clamp(pane.scrollTop, Math.min(top, top + height - pane.clientHeight), top);
}

// keepWordsWhole keeps a line from breaking at a word's hyphen, or between a number and its unit.
function keepWordsWhole(root) {
  const word = /((?<![\w-])(?=[\w-]{3,24}(?![\w-]))\w+(?:-\w+)+|\d[\d.]{0,8} (?:s|min|h)\b)/;
  const texts = [];
  for (const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT); walker.nextNode();) texts.push(walker.currentNode);
  for (const text of texts) {
    const parts = text.data.split(word);
    if (parts.length > 1) text.replaceWith(...parts.map((part, i) => i % 2 ? span("word", part) : part));
  }
}

// The list

function pduRow(pdu) {
  return element("div", "pdu", span(pdu.finding && "dot " + pdu.finding), span("grey", pdu.frame), span("grey", pdu.time ?? ""),
    span("", pdu.dir), span("", pdu.ssi ?? "-"), span(pdu.style, pdu.summary));
}

// drawList makes only the rows that are in view.
function drawList() {
  const spare = 8;
  const first = Math.max(0, Math.floor(list.scrollTop / rowHeight) - spare);
  const rows = shown.slice(first, first + Math.ceil(list.clientHeight / rowHeight) + 2 * spare).map((index, i) => {
    const row = pduRow(data.pdus[index]);
    Object.assign(row, {id: "pdu-" + index, role: "option", ariaSelected: index === current, ariaSetSize: shown.length, ariaPosInSet: first + i + 1});
    row.style.top = (first + i) * rowHeight + "px";
    row.dataset.pdu = index;
    return row;
  });
  byId("rows").replaceChildren(...rows);
}

function searchText(pdu) {
  pdu.text ??= ["frame " + pdu.frame, pdu.time, pdu.dir, pdu.ssi && "ssi " + pdu.ssi, pdu.summary, pdu.finding, pdu.file?.replace(/^frame \d+/, "")].join("\n").toLowerCase();
  if (!byId("in-fields").checked) return pdu.text;
  pdu.fieldText ??= fieldsOf(pdu).map(f => [f.title, f.value, f.meaning, f.name].join(" ")).join("\n").toLowerCase() + " " + pdu.hex.toLowerCase();
  return pdu.text + "\n" + pdu.fieldText;
}

// pattern matches a text, and its numbers only as a whole.
function pattern(text) {
  return new RegExp((/^\d/.test(text) ? "(?<![\\d:.])" : "") + text.replace(/[^\w ]/g, "\\$&") + (/(^|\s)\d+$/.test(text) ? "(?![\\d:])" : ""));
}

// matching wants every term. A number stays with the word that names it, so that "call 9" is not call 4 with cause 9.
function matching(indexes, query) {
  const namesNumbers = word => {
    const named = new RegExp(`(^|\\W)${pattern(word).source} \\d`);
    return /^[a-z]/.test(word) && data.pdus.some(pdu => named.test(searchText(pdu)));
  };
  const terms = [];
  for (const word of query.toLowerCase().split(/\s+/).filter(Boolean)) {
    if (/^\d+$/.test(word) && /^\S+$/.test(terms.at(-1) ?? "") && namesNumbers(terms.at(-1))) terms.push(terms.pop() + " " + word);
    else terms.push(word);
  }
  const patterns = terms.map(pattern);
  return indexes.filter(i => patterns.every(p => p.test(searchText(data.pdus[i]))));
}

function narrow(wanted = current) {
  shown = matching(link ? link.pdus : [...data.pdus.keys()], search.value);
  chip.hidden = !link;
  chip.textContent = link?.label ?? "";
  byId("count").textContent = (shown.length < data.pdus.length ? shown.length + " of " : "") + plural(data.pdus.length, "PDU");
  byId("rows").style.height = shown.length * rowHeight + "px";
  choosePDU(shown.includes(wanted) ? wanted : shown[0] ?? -1);
}

function choosePDU(index) {
  current = index;
  const pdu = data.pdus[index];
  reveal(list, Math.max(0, shown.indexOf(index)) * rowHeight, rowHeight);
  list.setAttribute("aria-activedescendant", "pdu-" + index);
  drawList();
  byId("origin").replaceChildren(...pdu ? [span("strong", `Frame ${pdu.frame}: ${pdu.summary}`), " ", span("grey", (pdu.file ? pdu.file + ", " : "") + pdu.origin)] : ["No PDU to show."]);
  const before = chosenField;
  fields = pdu ? fieldsOf(pdu) : [];
  drawTree();
  drawBits(pdu);
  [byId("origin"), tree].forEach(keepWordsWhole);
  // The same field stays chosen, so that it can be compared down the list.
  const same = before?.name && fields.find(f => f.name === before.name);
  chooseField(same || null);
  if (!same) tree.scrollTop = 0;
  const fault = tree.querySelector(".remark:not(.note)");
  if (fault && !same) reveal(tree, fault.offsetTop, fault.offsetHeight);
}

function follow(to) {
  link = to;
  search.value = "";
  narrow(to.focus);
  byId("pdus").scrollIntoView();
  list.focus({preventScroll: true});
}

function showAll() {
  link = null;
  search.value = "";
  narrow();
}

// The tree

// fieldsOf returns the rows as Wireshark has them: each layer at the top level, with its own fields under it.
function fieldsOf(pdu) {
  const all = [];
  for (let i = 0; i < pdu.rows.length; i += 4) {
    const [index, offset, width, value] = pdu.rows.slice(i, i + 4);
    const kind = data.kinds[index];
    let parent = all.at(-1);
    while (parent && parent.depth >= kind.depth) parent = parent.parent;
    all.push({...kind, offset, width, value: kind.number ? value : "", parent, notes: []});
  }
  for (const {row, text} of pdu.meanings ?? []) all[row].meaning = text;
  for (const remark of pdu.remarks ?? []) all[remark.row].notes.push(remark);
  for (const row of pdu.layers) Object.assign(all[row], {parent: undefined, carrier: row !== pdu.layers.at(-1)});
  all.forEach((f, i) => {
    f.layer = f.parent?.layer ?? i;
    f.level = f.parent ? f.parent.level + 1 : 0;
    if (f.parent) f.parent.holds = true;
  });
  return all.sort((a, b) => a.layer - b.layer);
}

const isFolded = f => folds.get(f.title) ?? Boolean(f.carrier);

function drawTree() {
  tree.replaceChildren();
  fields.forEach((f, i) => {
    f.row = element("div", "field " + (f.style ?? ""), span("", f.holds ? span("fold") : "", f.title), span("", f.value), span("", f.meaning ?? ""), span("", f.clause ?? ""));
    Object.assign(f.row, {id: "field-" + i, role: "treeitem", ariaLevel: f.level + 1});
    f.row.dataset.field = i;
    f.remarks = f.notes.map(r => element("div", "remark " + r.style, r.text));
    for (const e of [f.row, ...f.remarks]) e.style.setProperty("--depth", f.level);
    tree.append(f.row, ...f.remarks);
  });
  applyFolds();
}

// applyFolds leaves remarks in view, as a fold must not hide a fault.
function applyFolds() {
  for (const f of fields) {
    f.row.hidden = Boolean(f.parent) && (f.parent.row.hidden || isFolded(f.parent));
    if (f.holds) f.row.ariaExpanded = !isFolded(f);
  }
}

function fold(f, shut) {
  folds.set(f.title, shut);
  applyFolds();
}

function chooseField(f) {
  chosenField = f;
  for (const other of fields) other.row.ariaSelected = other === f;
  light("lit", f);
  byId("status").replaceChildren(span("grey", fields.length > 0 ? "Choose a field to light its bits, or a bit to find its field." : ""));
  if (!f) return;
  for (let outer = f.parent; outer; outer = outer.parent) fold(outer, false);
  tree.setAttribute("aria-activedescendant", f.row.id);
  reveal(tree, f.row.offsetTop, f.row.offsetHeight);
  const line = bits.querySelector(".bit.lit")?.closest("div");
  if (line) reveal(bits, line.offsetTop, line.offsetHeight);
  byId("status").replaceChildren(span("strong", f.title), ` · ${plural(f.width, "bit")} from bit ${f.offset}`, ...f.name ? [" · ", element("code", "", f.name)] : []);
}

// The bits

function drawBits(pdu) {
  const perLine = 4;
  const length = pdu?.bits ?? 0;
  owners = Array(length);
  for (const f of fields) owners.fill(f, f.offset, f.offset + f.width);
  bits.replaceChildren();
  let odd = false;
  for (let first = 0; first * 8 < length; first += perLine) {
    const bytes = [];
    const hexes = [];
    for (let n = first; n < first + perLine; n++) {
      const hex = pdu.hex.slice(2 * n, 2 * n + 2);
      const byte = span("byte");
      for (let at = 8 * n; at < Math.min(8 * n + 8, length); at++) {
        if (at > 0 && owners[at] !== owners[at - 1]) odd = !odd;
        const bit = span(odd ? "bit odd" : "bit", parseInt(hex, 16) >> (7 - at % 8) & 1);
        Object.assign(bit.dataset, {from: at, to: at + 1});
        byte.append(bit);
      }
      bytes.push(byte);
      if (8 * n < length) {
        hexes.push(span("hex", hex));
        Object.assign(hexes.at(-1).dataset, {from: 8 * n, to: 8 * n + 8});
      }
    }
    bits.append(element("div", "", span("grey", String(8 * first).padStart(4)), ...bytes, " ", ...hexes));
  }
}

function light(className, f) {
  for (const e of bits.querySelectorAll("[data-from]")) {
    e.classList.toggle(className, Boolean(f) && f.width > 0 && e.dataset.from < f.offset + f.width && e.dataset.to > f.offset);
  }
}

// Mouse and keyboard

// step returns the item that a key leads to from the one at an index.
function step(items, index, key, page) {
  const by = {ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity}[key];
  return by === undefined ? undefined : items[clamp(index + by, 0, items.length - 1)];
}

// onKey gives a key to a handler, which returns whether it had a use for it.
function onKey(target, handle) {
  target.addEventListener("keydown", event => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && handle(event.key, event.target)) event.preventDefault();
  });
}

function moveInList(key) {
  const next = step(shown, shown.indexOf(current), key, Math.floor(list.clientHeight / rowHeight));
  if (next !== undefined) choosePDU(next);
  return next !== undefined;
}

onKey(list, moveInList);
onKey(search, key => {
  if (key === "Enter") list.focus();
  return key === "Enter" || key.startsWith("Arrow") && moveInList(key);
});
onKey(tree, key => {
  const f = chosenField;
  const visible = fields.filter(other => !other.row.hidden);
  const open = f?.holds && !isFolded(f);
  let next = step(visible, visible.indexOf(f), key, 10);
  if (f && key === "ArrowLeft") next = open ? f : f.parent ?? f;
  if (f && key === "ArrowRight") next = open ? fields[fields.indexOf(f) + 1] : f;
  if (f?.holds && (key === "ArrowLeft" || key === "ArrowRight")) fold(f, key === "ArrowLeft");
  if (next) chooseField(next);
  return Boolean(next);
});
onKey(bits, key => {
  const f = chosenField ?? {offset: 0, width: 0};
  const at = {ArrowLeft: f.offset - 1, ArrowRight: f.offset + f.width, ArrowUp: f.offset - 32, ArrowDown: f.offset + Math.max(32, f.width), Home: 0, End: owners.length - 1}[key];
  if (owners[at]) chooseField(owners[at]);
  return at !== undefined;
});
onKey(document, (key, target) => {
  if (key === "/" && target !== search) search.focus();
  else if (key === "Escape") showAll();
  else if ((key === "Enter" || key === " ") && target.dataset?.link) follow(data.links[target.dataset.link]);
  else return false;
  return true;
});

const fieldAt = target => fields[target.closest("[data-field]")?.dataset.field] ?? owners[target.dataset.from];

list.addEventListener("scroll", drawList, {passive: true});
list.addEventListener("click", event => {
  const row = event.target.closest("[data-pdu]");
  if (row) choosePDU(Number(row.dataset.pdu));
});
for (const pane of [tree, bits]) {
  pane.addEventListener("click", event => {
    const f = fieldAt(event.target);
    if (f && event.target.matches(".fold")) fold(f, !isFolded(f));
    if (f) chooseField(f);
  });
  pane.addEventListener("mouseover", event => light("near", fieldAt(event.target)));
  pane.addEventListener("mouseleave", () => light("near", null));
}
document.addEventListener("click", event => {
  const from = event.target.closest("[data-link]");
  // A drag over the text is meant to copy it.
  if (from && getSelection().isCollapsed) follow(data.links[from.dataset.link]);
});
search.addEventListener("input", () => narrow());
byId("in-fields").addEventListener("change", () => narrow());
chip.addEventListener("click", () => {
  showAll();
  list.focus();
});
byId("theme").addEventListener("click", () => {
  const root = document.documentElement.dataset;
  const dark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = dark ? "light" : "dark";
});
addEventListener("resize", drawList);

// A print has the list as it is narrowed, and the fields of the chosen PDU.
addEventListener("beforeprint", () => {
  const most = 200;
  const rows = shown.slice(0, most).map(index => pduRow(data.pdus[index]));
  if (shown.length > most) rows.push(element("p", "grey", `Not printed: ${plural(shown.length - most, "more PDU")}. Search, or choose a call, before printing.`));
  byId("printed").replaceChildren(...rows);
});

byId("no-script").remove();
document.querySelectorAll("header, #verdict, #left-out, #emergencies, #findings, #stories, footer").forEach(keepWordsWhole);
for (const e of document.querySelectorAll(".scripted")) e.hidden = false;
narrow(data.start >= 0 ? data.links[data.start].focus : 0);
