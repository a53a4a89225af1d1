// Ties the map's controls, the pointer and the tables to the `Drawing` of drawing.js.
// `map.py` has the markup and the data. Labels reach the page only through `textContent`.

const MOST_MATCHES = 8;
const part = (id) => document.getElementById(id);
const [stage, slider, search] = ["stage", "slider", "search"].map(part);

const packed = Uint8Array.from(atob(part("map-data").textContent), (c) => c.charCodeAt(0));
const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
const data = await new Response(unpacked).json();
const count = data.names.length;
const rows = new Map();
for (const row of document.querySelectorAll("tr[data-key]")) {
  if (!rows.has(Number(row.dataset.key))) rows.set(Number(row.dataset.key), row);
}

part("map").hidden = false;
document.body.classList.add("has-map");
const drawing = new Drawing(data, stage);
let [step, isAfter, selected] = [data.step, true, null];
let state;

// ---- What is deleted, and what that leaves

function nameOf(item) {
  if (item < count) return data.names[item];
  const ends = drawing.ends(item).map(nameOf).join(" -- ");
  const [id, number] = [data.linkIds[item - count], data.parallel[item - count]];
  return id ? `${id} (${ends})` : ends + (number ? ` #${number}` : "");
}

// Each node's component, as its lowest node, and the components' sizes: by a union-find.
function components(isGone) {
  const root = Int32Array.from(data.names.keys());
  const find = (v) => {
    while (root[v] !== v) v = root[v] = root[root[v]];
    return v;
  };
  data.tails.forEach((tail, edge) => {
    if (isGone[tail] || isGone[data.heads[edge]] || isGone[count + edge]) return;
    const [a, b] = [find(tail), find(data.heads[edge])];
    root[Math.max(a, b)] = Math.min(a, b);
  });
  const sizes = new Int32Array(count);
  for (const v of root.keys()) sizes[(root[v] = find(v))]++;
  return { root, sizes };
}

// A colour for each component, by its root. It stays from one step of a ranking to the next, unless
// two of the largest components would share it.
function colouring(sizes) {
  const { palette } = data;
  const largest = [...sizes.keys()].filter((v) => sizes[v] > 1).sort((a, b) => sizes[b] - sizes[a]);
  const hues = new Map();
  for (const v of largest.slice(0, palette.length)) {
    let hue = hues.size ? v % palette.length : 0;
    while ([...hues.values()].includes(hue)) hue = (hue + 1) % palette.length;
    hues.set(v, hue);
  }
  return (v) => (sizes[v] > 1 ? palette[hues.get(v) ?? v % palette.length] : data.inks.plain);
}

function update() {
  const marked = data.deleted.slice(0, step);
  const isGone = new Uint8Array(count + data.tails.length);
  if (isAfter) for (const item of marked) isGone[item] = 1;
  const { root, sizes } = components(isGone);
  const byRoot = colouring(sizes);
  const colourOf = (v) => (isAfter ? (data.colours?.[v] ?? byRoot(root[v])) : data.inks.plain);
  const shortName = (item) => data.linkIds?.[item - count] ?? nameOf(item);
  state = { marked, isGone, colourOf, nameOf: shortName, sizeAt: (v) => sizes[root[v]] };

  part("before").ariaPressed = !isAfter;
  part("after").ariaPressed = isAfter;
  const shown = isAfter ? step : 0;
  const time = shown ? `After deleting ${counted(shown, data.noun)}` : "Before";
  part("status").textContent = `${time}: ${data.captions[slider ? shown : Number(isAfter)]}`;
  if (slider) {
    Object.assign(slider, { max: Math.max(data.lastStep, step, slider.max), value: step });
    Object.assign(part("step"), { max: data.deleted.length, value: step });
    for (const [index, row] of [...rows.values()].entries()) {
      row.classList.toggle("to-come", index >= step);
    }
  }
  redraw();
}

function redraw() {
  drawing.draw(state);
  stage.style.touchAction = drawing.zoom > 1 ? "none" : "pan-y"; // else it would trap a swipe
  describe(selected);
}

function counted(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

// ---- Naming and selecting

function factsOf(item) {
  const place = data.deleted.indexOf(item);
  const row = rows.get(item);
  const headers = row?.closest("table").tHead.rows[0].cells;
  const cells = [...(row?.cells ?? [])].slice(1).filter((cell) => cell.textContent !== "-");
  const facts = cells.map((cell) => `${headers[cell.cellIndex].textContent}: ${cell.textContent}`);
  if (slider && place >= 0 && !row) facts.push(`rank: ${(place + 1).toLocaleString("en")}`);
  if (place >= 0 && place < step) facts.unshift(isAfter ? "deleted" : "to be deleted");
  if (item < count && !state.isGone[item]) {
    if (isAfter && data.supply) facts.unshift(data.supply[item]);
    facts.push(`in a component of ${counted(state.sizeAt(item), "node")}`);
  }
  return drawing.isPlaced(item) ? facts : [...facts, "has no position"];
}

// Rings an item and says what it is. With null, it hides both.
function describe(item) {
  const [tip, ring] = [part("tip"), part("ring")];
  const isPlaced = item !== null && drawing.isPlaced(item);
  const [x, y] = isPlaced ? drawing.pixelOf(item) : [0, 0];
  tip.hidden = item === null || !drawing.isInView(x, y);
  ring.hidden = tip.hidden || !isPlaced;
  if (tip.hidden) return;
  tip.textContent = [nameOf(item), ...factsOf(item)].join("\n");
  ring.style.translate = `${x}px ${y}px`;
  const left = Math.max(0, Math.min(x + 14, stage.clientWidth - tip.offsetWidth));
  const fitsBelow = y + 14 + tip.offsetHeight < stage.clientHeight;
  tip.style.translate = `${left}px ${fitsBelow ? y + 14 : y - 14 - tip.offsetHeight}px`;
}

function select(item) {
  rows.get(selected)?.classList.remove("selected");
  rows.get((selected = item))?.classList.add("selected");
  rows.get(item)?.closest("details")?.setAttribute("open", "");
  describe(item);
}

function goTo(item) {
  if (drawing.isPlaced(item)) drawing.zoomTo(item);
  part("matches").replaceChildren();
  select(item);
  update();
  part("map").scrollIntoView({ block: "nearest" });
}

// The items whose names contain a text: equal names first, then those that begin with it.
let folded;
function matching(text) {
  const fold = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const length = count + (data.linkIds ? data.tails.length : 0);
  folded ??= Array.from({ length }, (_, item) => fold(nameOf(item)));
  const wanted = fold(text);
  const ranks = [[], [], [], []];
  folded.forEach((name, item) => {
    if (!name.includes(wanted)) return;
    const isEqual = name === wanted || name.startsWith(`${wanted} (`);
    const rank = nameOf(item) === text ? 0 : isEqual ? 1 : name.startsWith(wanted) ? 2 : 3;
    if (ranks[rank].length < MOST_MATCHES) ranks[rank].push(item);
  });
  return ranks.flat().slice(0, MOST_MATCHES);
}

search.oninput = () => {
  const text = search.value.trim();
  const entries = (text ? matching(text) : []).map((item) => {
    const button = Object.assign(document.createElement("button"), { textContent: nameOf(item) });
    button.onclick = () => goTo(item);
    return button;
  });
  part("matches").replaceChildren(...(text && !entries.length ? ["No such name"] : entries));
};
search.onkeydown = ({ key }) => {
  if (key !== "Enter") return;
  search.oninput();
  part("matches").querySelector("button")?.click();
};

for (const row of document.querySelectorAll("tr[data-key]")) {
  const item = Number(row.dataset.key);
  row.tabIndex = 0;
  row.onclick = () => {
    if (slider) step = data.deleted.indexOf(item) + 1;
    goTo(item);
  };
  row.onkeydown = ({ key }) => key === "Enter" && row.click();
}

// ---- The buttons, the wheel, the keys and the pointer

const andRedraw = (change) => (event) => {
  change(event);
  redraw();
};
const showAfter = (wanted) => {
  isAfter = wanted;
  update();
};
part("before").onclick = () => showAfter(false);
part("after").onclick = () => showAfter(true);
for (const input of slider ? [slider, part("step")] : []) {
  input.oninput = () => {
    if (input.value === "") return; // the user is still typing
    step = Math.min(Math.max(Math.round(input.valueAsNumber), 0), data.deleted.length);
    if (input !== slider) slider.max = data.lastStep; // `update` extends it only as far as needed
    showAfter(true);
  };
}
part("zoom-in").onclick = andRedraw(() => drawing.zoomBy(2));
part("zoom-out").onclick = andRedraw(() => drawing.zoomBy(1 / 2));
part("zoom-all").onclick = andRedraw(() => drawing.showAll());

function pixelOf(event) {
  const { left, top } = stage.getBoundingClientRect();
  return [event.clientX - left - stage.clientLeft, event.clientY - top - stage.clientTop];
}

stage.ondblclick = andRedraw((event) => drawing.zoomBy(2, pixelOf(event)));
stage.onwheel = (event) => {
  if (drawing.zoom === 1 && event.deltaY >= 0) return; // nothing to zoom out of, so the page scrolls
  event.preventDefault();
  const lines = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY / 33 : event.deltaY;
  drawing.zoomBy(Math.exp(-lines / 10), pixelOf(event));
  redraw();
};
stage.onkeydown = (event) => {
  const way = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
  const factor = { "+": 2, "=": 2, "-": 1 / 2 }[event.key];
  if (event.ctrlKey || event.metaKey || !(factor || way[event.key])) return;
  event.preventDefault();
  if (factor) drawing.zoomBy(factor);
  else drawing.pan(way[event.key]);
  redraw();
};

const pressed = new Map(); // the last pixel of each pointer that is down
let dragged = 0;
stage.onpointerdown = (event) => {
  if (event.button) return;
  stage.setPointerCapture(event.pointerId);
  pressed.set(event.pointerId, pixelOf(event));
  dragged = 0;
};
stage.onpointermove = (event) => {
  const [from, to] = [pressed.get(event.pointerId), pixelOf(event)];
  if (!from) return describe(drawing.itemAt(to) ?? selected);
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const other = [...pressed.values()].find((pixel) => pixel !== from);
  if (other) drawing.zoomBy(distance(to, other) / (distance(from, other) || 1), other);
  else drawing.pan([to[0] - from[0], to[1] - from[1]]);
  pressed.set(event.pointerId, to);
  dragged += distance(from, to);
  redraw();
};
stage.onpointerup = stage.onpointercancel = (event) => pressed.delete(event.pointerId);
stage.onpointerleave = () => describe(selected);
stage.onclick = (event) => dragged < 5 && select(drawing.itemAt(pixelOf(event)));

update();
new ResizeObserver(() => stage.clientWidth && redraw()).observe(stage);
