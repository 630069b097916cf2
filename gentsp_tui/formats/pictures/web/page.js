// Draws the JSON of maps.py and charts.py. Texts are only ever added as text nodes.
"use strict";
const byId = (id) => document.getElementById(id);
const { maps, frames, charts, milliseconds } = JSON.parse(byId("data").textContent);
const last = frames.length - 1;
const MOST_IN_A_LEGEND = 24, MOST_LARGE = 200, CHART_HEIGHT = 1000;

// Each marker is a polygon around the origin. Any other is a circle.
const star = (tips, inner, turn = 0) => Array.from({ length: 2 * tips }, (_, n) => {
  const angle = Math.PI * (n / tips + turn), radius = n % 2 ? inner : 1.35;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
});
const MARKERS = {
  s: star(2, 1.35, 0.25), D: star(2, 1.35), d: star(2, 0.8), "^": star(3, 0.67),
  v: star(3, 0.67, 1), P: star(4, 0.5), X: star(4, 0.5, 0.25), "*": star(5, 0.55),
};

function html(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS(byId("map").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const pairs = (list) => Array.from({ length: list.length / 2 }, (_, n) => list.slice(2 * n, 2 * n + 2));
const through = (points) => "M" + points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L");

function stroke(look, d, width) {
  width *= look.weight;
  const dashes = look.dashes.map((length) => length * Math.max(width, 1.2)).join(" ");
  return svg("path", { d, stroke: `var(--${look.ink})`, "stroke-width": width, "stroke-dasharray": dashes || "none" });
}

function markers(look, points, size) {
  const corners = MARKERS[look.marker], radius = size / 2;
  const outline = ([x, y]) => corners
    ? through(corners.map(([across, down]) => [x + across * radius, y + down * radius])) + "Z"
    : `${through([[x - radius, y]])}a${radius} ${radius} 0 1 0 0 -.01Z`;
  return svg("path", { d: points.map(outline).join(""), fill: `var(--${look.ink})` });
}

function legendEntry(look, hasLine, value = "") {
  const sample = svg("svg", { "aria-hidden": true });
  if (hasLine) sample.append(stroke({ ...look, weight: Math.min(look.weight, 1.3) }, "M0 6H22", 2));
  if (look.marker) sample.append(markers(look, [[11, 6]], 7));
  return html("li", sample, html("span", look.name), " ", html("b", value));
}

const byName = (looks) => [...new Map(looks.filter((each) => each.name).map((each) => [each.name, each])).values()];

// The map.

function pointsOf(layer, map) {
  if (layer.cities) return layer.cities.map((city) => map.cities.slice(2 * city, 2 * city + 2));
  let x = 0, y = 0;
  return pairs(layer.steps).map(([across, down]) => [x += across, y += down]);
}

function drawLayer(layer, points, width, dot) {
  if (layer.kind === "marks") {
    return [markers(layer, points, layer.weight * (points.length > MOST_LARGE ? dot : Math.max(dot, 4)))];
  }
  if (layer.kind !== "segments") return [stroke(layer, through(points) + (layer.kind === "loop" ? "Z" : ""), width)];
  const ends = pairs(points), lines = stroke(layer, ends.map(through).join(""), width);
  if (!layer.marker || ends.length > MOST_LARGE) return [lines];
  return [lines, markers(layer, ends.map(([[x, y], [u, v]]) => [(x + u) / 2, (y + v) / 2]), 4.5 * width)];
}

// A name goes to the first corner of its city where it covers no other name and no city.
function drawLabels(labels, cities, box) {
  const ruler = Object.assign(html("canvas").getContext("2d"), { font: "11px system-ui, sans-serif" });
  const taken = cities.map(([x, y]) => [x - 2, y - 2, x + 2, y + 2]);
  const isFree = ([left, top, right, bottom]) => left > 0 && top > 0 && right < box.width && bottom < box.height
    && taken.every((other) => left > other[2] || right < other[0] || top > other[3] || bottom < other[1]);
  return labels.flatMap((label, city) => {
    const [x, y] = cities[city], width = ruler.measureText(label).width;
    const spots = [y - 15, y + 3].flatMap((top) => [x + 5, x - 5 - width].map((left) => [left, top, left + width, top + 12]));
    const spot = spots.find(isFree);
    if (spot) taken.push(spot);
    return spot ? [svg("text", { x: spot[0], y: spot[3] - 2 }, label)] : [];
  });
}

// What all the frames of a map share is made once for each size of the window.
function prepareMap(map) {
  const box = byId("map").getBoundingClientRect(), [across, down] = map.size;
  const margin = map.labels.length ? 26 : 14;
  const scale = Math.min((box.width - 2 * margin) / (across || 1), (box.height - 2 * margin) / (down || 1));
  const placed = ([x, y]) => [(x - across / 2) * scale + box.width / 2, (y - down / 2) * scale + box.height / 2];
  const cities = pairs(map.cities).map(placed), spacing = Math.max(box.width, box.height) / Math.sqrt(cities.length);
  const width = Math.min(Math.max(spacing / 22, 0.9), spacing / 4, 2), dot = 2.6 * width;
  const draw = (layer, lineWidth = width) => drawLayer(layer, pointsOf(layer, map).map(placed), lineWidth, dot);
  const below = draw(map.outlines, 2), dots = markers(map.dot, cities, dot), above = drawLabels(map.labels, cities, box);
  return (layers) => {
    const drawn = (marks) => layers.filter((layer) => (layer.kind === "marks") === marks)
      .flatMap((layer) => svg("g", { "data-name": layer.name }, ...draw(layer)));
    byId("map").replaceChildren(...below, ...drawn(false), dots, ...drawn(true), ...above);
  };
}

// The charts.

function addChart(chart) {
  const at = html("small"), area = svg("svg", { class: "chart", role: "img", "aria-label": chart.title });
  const legend = Object.assign(html("ul"), { className: "legend" });
  byId("charts").append(html("section", html("h2", html("span", chart.title), " ", at), area, legend));
  const left = 12 + 6.5 * Math.max(...chart.up.map(([, label]) => label.length));
  let x, cursor;
  area.onpointerdown = area.onpointermove = (event) => {
    if (event.buttons !== 1) return;
    const pointed = event.clientX - area.getBoundingClientRect().left;
    const distances = frames.map((frame) => Math.abs(x(frame.step) - pointed));
    go(distances.lastIndexOf(Math.min(...distances)));
  };
  return {
    resize() {
      const box = area.getBoundingClientRect(), right = box.width - 14, bottom = box.height - 20;
      x = (step) => left + Math.min(step / chart.right, 1) * (right - left);
      const y = (height) => bottom - 5 - height / CHART_HEIGHT * (bottom - 12);
      const level = (height) => `M${left} ${y(height)}H${right}`, upright = (step) => `M${x(step)} 0V${bottom}`;
      cursor = svg("path", { class: "cursor", d: `M0 0V${bottom}`, stroke: "var(--TEXT)", "stroke-width": 1.5 });
      area.replaceChildren(
        svg("path", { d: chart.up.map(([height]) => level(height)).join(""), stroke: "var(--edge)" }),
        ...chart.up.map(([height, label]) => svg("text", { x: left - 6, y: y(height) + 4, "text-anchor": "end" }, label)),
        ...chart.across.map(([step, label]) => svg("text", { x: x(step), y: bottom + 15, "text-anchor": "middle" }, label)),
        ...chart.levels.map((rule) => stroke(rule, level(rule.y), 1.5)),
        ...chart.moments.map((rule) => stroke(rule, upright(rule.x), 1.5)),
        ...chart.series.map((series) => {
          const points = series.x.map((step, n) => [x(step), y(series.y[n])]);
          if (points.length === 1) return markers(series, points, 8);
          return series.marker ? markers(series, points, 3.5) : stroke(series, through(points), 1.7);
        }),
        cursor,
      );
    },
    show(index) {
      cursor.setAttribute("transform", `translate(${x(frames[index].step)})`);
      at.textContent = chart.at[index];
      legend.replaceChildren(
        ...chart.series.map((series) => legendEntry(series, !series.marker, series.values[index])),
        ...byName([...chart.levels, ...chart.moments]).map((rule) => legendEntry(rule, true, rule.value)),
      );
    },
  };
}

// The player.

const chartViews = charts.map(addChart);
let shown = last, timer = null, mapViews = [];

function show(index) {
  shown = Math.min(Math.max(index, 0), last);
  const frame = frames[shown], entries = byName(frame.layers);
  (mapViews[frame.map] ??= prepareMap(maps[frame.map]))(frame.layers);
  byId("legend").replaceChildren(
    ...entries.slice(0, MOST_IN_A_LEGEND).map((layer) => legendEntry(layer, layer.kind !== "marks")),
    entries.length > MOST_IN_A_LEGEND ? "…" : "",
  );
  byId("title").textContent = frame.title;
  byId("note").textContent = frame.note;
  byId("count").textContent = `${shown + 1} / ${frames.length}`;
  byId("slider").value = shown;
  byId("slider").setAttribute("aria-valuetext", frame.title);
  for (const view of chartViews) view.show(shown);
}

function pause() {
  clearInterval(timer);
  timer = null;
  byId("play").setAttribute("aria-label", "Play");
}

function go(index) {
  pause();
  show(index);
}

function playOrPause() {
  if (timer) return pause();
  if (shown === last) show(0);
  timer = setInterval(() => (shown + 1 < last ? show : go)(shown + 1), milliseconds);
  byId("play").setAttribute("aria-label", "Pause");
}

function resize() {
  mapViews = [];
  for (const view of chartViews) view.resize();
  show(shown);
}

const KEYS = {
  ArrowLeft: () => go(shown - 1), ArrowRight: () => go(shown + 1),
  Home: () => go(0), End: () => go(last), " ": playOrPause,
};
onkeydown = (event) => {
  const pressesTheButton = event.key === " " && event.target === byId("play");
  if (!last || !KEYS[event.key] || pressesTheButton || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  KEYS[event.key]();
};
byId("play").onclick = playOrPause;
byId("slider").oninput = (event) => go(event.target.valueAsNumber);
const [across, down] = maps.at(-1).size;
byId("map").style.setProperty("--shape", Math.min(Math.max(across / down || 1, 0.8), 1.8));
resize();
new ResizeObserver(resize).observe(byId("map"));
