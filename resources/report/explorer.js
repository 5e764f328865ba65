// The network at any time and under any rule. workflow_scripts/report/network_data.py packs the data.
const RULE_BITS = { hybrid: 1, paper: 1, signed: 2, fdr: 4, top: 8 };
const POSITIVE_BIT = 16, SIZE_SHIFT = 5;
const COLOURS = { positive: "#D55E00", negative: "#0072B2" };
const NAMED_IN_BRAIN = 10, MOST_ARROWS = 120;
const PLOT = { left: 45, right: 890, top: 22, bottom: 110 };
const MARK_HEIGHT = 13, MARK_COLOURS = ["#009E73", "#CC79A7", "#E69F00"];

const byId = (id) => document.getElementById(id);
const networks = JSON.parse(byId("networks").textContent);
const slider = byId("time");
let network, view, focused = null, timer = null;

function draw(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

const viewOf = (network, rule) => network.views[rule === "hybrid" ? "hybrid" : "paper"];

async function countsOf(network, rule) {
  const view = viewOf(network, rule), counts = new Array(view.times).fill(0), bit = RULE_BITS[rule];
  // Only one is kept unpacked: with many regions each takes megabytes.
  const codes = await unpack(view.codes);
  for (let index = 0; index < codes.length; index++) if (codes[index] & bit) counts[index % view.times]++;
  return { ...view, codes, counts, rule };
}

function edgesAt(t) {
  const n = network.labels.length, bit = RULE_BITS[view.rule], edges = [];
  for (let pair = 0; pair < n * n; pair++) {
    const code = view.codes[pair * view.times + t - 1];
    if (!(code & bit)) continue;
    const sign = code & POSITIVE_BIT ? "positive" : "negative";
    edges.push({ receiver: Math.floor(pair / n), sender: pair % n, sign, size: code >> SIZE_SHIFT });
  }
  return edges;
}

const plotX = (t) => PLOT.left + ((t - 1) / (view.times - 1)) * (PLOT.right - PLOT.left);

function drawCounts() {
  const svg = byId("counts"), band = view.bands[view.rule], counts = view.counts;
  const most = Math.ceil(Math.max(1, ...counts, ...(band?.upper ?? [])));
  const points = (values) => values.map((value, index) =>
    `${plotX(index + 1)},${PLOT.bottom - (value / most) * (PLOT.bottom - PLOT.top)}`);
  svg.replaceChildren();
  if (band) {
    const outline = [...points(band.upper), ...points(band.lower).reverse()];
    draw(svg, "polygon", { class: "band", points: outline.join(" ") });
  }
  byId("band-note").hidden = !band;
  draw(svg, "path", { class: "axis", d: `M${PLOT.left},${PLOT.top}V${PLOT.bottom}H${PLOT.right}` });
  draw(svg, "polyline", { class: "count", points: points(counts).join(" ") });
  draw(svg, "line", { id: "cursor", y1: PLOT.top, y2: PLOT.bottom });
  for (const [x, y, anchor, text] of [
    [PLOT.left, 12, "start", "Connections"],
    [PLOT.left - 6, PLOT.top + 4, "end", most],
    [PLOT.left - 6, PLOT.bottom + 4, "end", 0],
    [PLOT.left, PLOT.bottom + 16, "start", `scan ${view.firstScan}`],
    [PLOT.right, PLOT.bottom + 16, "end", `scan ${view.firstScan + view.times - 1}`],
  ]) draw(svg, "text", { x, y, "text-anchor": anchor }, text);
  drawMarks(svg);
}

// A row for the censored scans and for each kind of event, above the plot.
function drawMarks(svg) {
  const x = (scan) => Math.min(Math.max(plotX(scan - view.firstScan + 1), PLOT.left), PLOT.right);
  const height = 2 * MARK_HEIGHT * network.marks.length;
  svg.setAttribute("viewBox", `0 ${-height} 900 ${PLOT.bottom + 20 + height}`);
  let kind = 0;
  network.marks.forEach(({ name, spans }, row) => {
    const y = -2 * MARK_HEIGHT * row - MARK_HEIGHT;
    const fill = name === "censored" ? "#666" : MARK_COLOURS[kind++ % MARK_COLOURS.length];
    draw(svg, "text", { x: PLOT.left, y: y - 4, fill }, name);
    for (const [start, length] of spans) {
      const width = Math.max(x(start + length) - x(start), 1);
      draw(svg, "rect", { class: "mark", x: x(start), y, width, height: 6, fill });
    }
  });
}

function drawRegions() {
  const svg = byId("network"), fontSize = network.labels.length > 60 ? 10 : 13;
  const longest = Math.max(...network.labels.map((label) => label.length));
  const radius = 310 - 0.62 * fontSize * longest;
  network.points = network.angles.map((angle) => [radius * Math.cos(angle), -radius * Math.sin(angle)]);
  svg.replaceChildren();
  for (const [sign, fill] of Object.entries(COLOURS)) {
    const marker = draw(svg, "marker", {
      id: `head-${sign}`, markerUnits: "userSpaceOnUse", markerWidth: 10, markerHeight: 8,
      refX: 15, refY: 4, orient: "auto",
    });
    draw(marker, "path", { d: "M0,0L10,4L0,8z", fill });
  }
  draw(svg, "g", { id: "edges" });
  network.points.forEach(([x, y], index) => {
    const group = draw(svg, "g", { class: "region", transform: `translate(${x} ${y})`, tabindex: 0 });
    const turn = network.labels.length > 10 ? (-network.angles[index] * 180) / Math.PI + (x < 0 ? 180 : 0) : 0;
    draw(group, "title", {}, network.names[index]);
    draw(group, "circle", { r: network.labels.length > 60 ? 3 : 5 });
    draw(group, "text", {
      x: x < 0 ? -9 : 9, dy: "0.35em", "font-size": fontSize,
      "text-anchor": x < 0 ? "end" : "start", transform: `rotate(${turn})`,
    }, network.labels[index]);
    group.onpointerenter = group.onfocus = () => { focused = index; showTime(); };
    group.onpointerleave = group.onblur = () => { focused = null; showTime(); };
  });
}

function drawEdges(edges) {
  const layer = byId("edges");
  layer.replaceChildren();
  for (const { sender, receiver, sign, size } of edges) {
    const [x0, y0] = network.points[sender], [x1, y1] = network.points[receiver];
    // Bend inwards, and to one side so that the two directions of a pair stay apart.
    const inwards = (1 - 0.4 * Math.sqrt(Math.hypot(x1 - x0, y1 - y0) / Math.hypot(x0, y0))) / 2;
    const bend = [(x0 + x1) * inwards - 0.09 * (y1 - y0), (y0 + y1) * inwards + 0.09 * (x1 - x0)];
    draw(layer, "path", {
      d: `M${x0},${y0}Q${bend} ${x1},${y1}`, stroke: COLOURS[sign], "stroke-width": 0.7 + 0.4 * size,
      "marker-end": `url(#head-${sign})`, "data-pair": `${sender}>${receiver}`,
    });
  }
}

function busiestFirst(edges) {
  const regions = network.labels.map((label, index) => ({ label, index, sent: 0, received: 0 }));
  for (const { sender, receiver } of edges) { regions[sender].sent++; regions[receiver].received++; }
  return regions.sort((a, b) => b.sent + b.received - a.sent - a.received);
}

function listSignals(regions) {
  byId("signals").replaceChildren();
  for (const { label, sent, received } of regions) {
    const row = byId("signals").insertRow();
    [label, sent, received].forEach((textContent, column) =>
      Object.assign(row.insertCell(), { textContent, className: column ? "number" : "" }));
  }
}

function showTime() {
  const t = slider.valueAsNumber, edges = edgesAt(t), regions = busiestFirst(edges);
  const strongest = [...edges].sort((a, b) => b.size - a.size).slice(0, MOST_ARROWS);
  drawEdges(focused === null ? strongest : edges.filter((e) => [e.sender, e.receiver].includes(focused)));
  listSignals(regions);
  for (const end of ["x1", "x2"]) byId("cursor").setAttribute(end, plotX(t));
  byId("status").textContent =
    `t = ${t} (scan ${view.firstScan + t - 1}): ${edges.length} connection${edges.length === 1 ? "" : "s"}` +
    ` under ${view.model}.${edges.length > MOST_ARROWS ? ` The ${MOST_ARROWS} strongest are drawn.` : ""}` +
    `${network.synthetic ? " Synthetic data." : ""}`;
  if (network.places) {
    const named = regions.slice(0, NAMED_IN_BRAIN).filter((r) => r.sent || r.received).map((r) => r.index);
    const message = { places: network.places, labels: network.labels, named, edges: strongest, colours: COLOURS };
    byId("brain").contentWindow.postMessage(message, "*");
  }
}

async function showChoice() {
  const choice = () => [networks[byId("dataset").selectedIndex], byId("rule").value];
  const [chosen, rule] = choice(), counted = await countsOf(chosen, rule);
  if (chosen !== choice()[0] || rule !== choice()[1]) return;
  // The scan stays, unless it has nothing to show: then the busiest one is taken.
  const t = chosen === network ? slider.valueAsNumber + view.firstScan - counted.firstScan : 0;
  [network, view, focused, slider.max] = [chosen, counted, null, counted.times];
  slider.value = view.counts[t - 1] ? t : view.counts.indexOf(Math.max(...view.counts)) + 1;
  byId("network-warning").hidden = !view.warned;
  if (byId("brain")) {
    byId("brain-pane").hidden = !network.places;
    byId("no-brain").hidden = Boolean(network.places);
    if (network.places) byId("brain").srcdoc ||= JSON.parse(byId("brain-page").textContent);
  }
  drawRegions();
  drawCounts();
  showTime();
}

function togglePlay() {
  const advance = () => { slider.value = (slider.valueAsNumber % view.times) + 1; showTime(); };
  timer = timer ? clearInterval(timer) : setInterval(advance, 120);
  byId("play").textContent = timer ? "Pause" : "Play";
}

async function chooseSomethingToSee() {
  for (const { value: rule } of byId("rule").options) {
    for (const [index, network] of networks.entries()) {
      if (!(await countsOf(network, rule)).counts.some(Boolean)) continue;
      [byId("rule").value, byId("dataset").selectedIndex] = [rule, index];
      return;
    }
  }
}

await chooseSomethingToSee();
await showChoice();
byId("dataset").onchange = byId("rule").onchange = showChoice;
byId("play").onclick = togglePlay;
slider.oninput = showTime;
// The brain says when it is ready for its first network.
addEventListener("message", showTime);
