/** Growth curves over the histograms: a swarm of draws, and one curve that can be dragged. */
import { Canvas, themed } from "./canvas.js";
import { clamp, component, element, follow, onArrows, rounded, tell } from "./dom.js";
import { through, toMilliseconds, toYears, tracks } from "./growth.js";

const SWARM_POINTS = 5000;
const KEY_PAUSE = 350; // milliseconds after the last key at which the curve counts as let go

function rows(curves, period, pointsPerYear) {
  const found = [];
  let line = 0;
  // Curves are thinned evenly, so that a long series of a slow grower costs no more than a short one.
  const points = (curve) => tracks(curve, period, pointsPerYear).flat().length;
  const stride =
    curves.length > 1 ? Math.ceil(curves.reduce((sum, curve) => sum + points(curve), 1) / SWARM_POINTS) : 1;
  for (const curve of curves.filter((_, index) => index % stride === 0)) {
    for (const track of tracks(curve, period, pointsPerYear)) {
      const color = themed(curve.color);
      line++;
      for (const { time, length } of track) found.push({ line, date: toMilliseconds(time), length, color });
    }
  }
  return found;
}

/** Two points on the cohort that shows the most growth for the longest. */
function pinsOf(curve, period, [low, high]) {
  const rise = (track) => (track.length < 4 ? 0 : (track.at(-1).length - track[0].length) * track.length);
  const best = tracks(curve, period, 96)
    .map((track) => track.filter(({ length }) => length > low && length < Math.min(high, 0.97 * curve.linf)))
    .reduce((most, track) => (rise(track) > rise(most) ? track : most), []);
  return rise(best) > 0 ? [0.1, 0.6].map((share) => best[Math.floor(share * best.length)]) : null;
}

/** Adds the handles, and returns the function that puts them on a new curve. */
function draggable(canvas, model, draw) {
  const handle = (className, label) => element("button", { className, label, hidden: true });
  const grips = [handle("lfanb-pin", "Young end of the curve"), handle("lfanb-pin", "Old end of the curve")];
  const ceiling = handle("lfanb-ceiling", "Linf");
  canvas.overlay.append(ceiling, ...grips);
  canvas.stage.classList.add("lfanb-slidable");
  let [curve, pins, held, pause] = [null, null, false, 0];

  const x = (time) => canvas.pixel("x", toMilliseconds(time));
  const y = (length) => canvas.pixel("y", length);
  const moved = ({ time, length }, dx, dy) => ({
    time: toYears(canvas.value("x", x(time) + dx)),
    length: canvas.value("y", y(length) + dy),
  });

  function place() {
    for (const node of [ceiling, ...grips]) node.hidden = !pins;
    if (!pins) return;
    const [[left, right], ySpan] = [canvas.span("x"), canvas.span("y")];
    pins.forEach(({ time, length }, index) => {
      grips[index].style.cssText =
        `left:${clamp(x(time), left, right)}px;top:${clamp(y(length), ...ySpan)}px`;
    });
    ceiling.style.cssText = `left:${left}px;width:${right - left}px;top:${clamp(y(curve.linf), ...ySpan)}px`;
    ceiling.classList.toggle("lfanb-beyond", y(curve.linf) < ySpan[0]);
    ceiling.dataset.text = `Linf ${rounded(curve.linf, curve.linf < 100 ? 3 : 4)}`;
  }

  function reshape(linf, points) {
    const shaped = through({ ...curve, linf }, ...points);
    if (!shaped) return;
    [curve, pins, held] = [shaped, points, true];
    draw(curve);
    place();
    tell(model, { hand: { curve, held } });
  }

  function release() {
    if (!held) return;
    held = false;
    tell(model, { hand: { curve, held } });
  }

  // Each gesture takes the curve as it was at the start, and gives the function that applies a movement.
  const movePin = (index) => (linf, points) => (dx, dy) =>
    reshape(linf, points.with(index, moved(points[index], dx, dy)));
  const moveCeiling = (linf, points) => (_, dy) => reshape(canvas.value("y", y(linf) + dy), points);
  const slide = (linf, points) => (dx) =>
    reshape(
      linf,
      points.map((point) => moved(point, dx, 0)),
    );

  for (const [node, gesture] of [
    [grips[0], movePin(0)],
    [grips[1], movePin(1)],
    [ceiling, moveCeiling],
  ]) {
    node.addEventListener("pointerdown", (down) => {
      down.stopPropagation();
      node.focus({ preventScroll: true });
      follow(down, gesture(curve.linf, pins), release);
    });
    onArrows(node, (dx, dy, { shiftKey }) => {
      const step = shiftKey ? 10 : 2;
      gesture(curve.linf, pins)(step * dx, step * dy);
      clearTimeout(pause);
      pause = setTimeout(release, KEY_PAUSE);
    });
  }
  canvas.stage.addEventListener("pointerdown", (down) => {
    if (pins && canvas.locate(down)) follow(down, slide(curve.linf, pins), release);
  });

  return (given, rescaled) => {
    const same = JSON.stringify(given) === JSON.stringify(curve);
    if (held && !rescaled) return; // the hand has the last word
    if (!held && (rescaled || !same)) {
      curve = given;
      pins = curve && canvas.view && pinsOf(curve, model.get("period"), canvas.view.scale("y").domain());
      draw(curve);
    }
    place();
  };
}

export default component((model, el) => {
  const canvas = new Canvas(model, el);
  const period = () => model.get("period");
  const draw = (curve) => canvas.fill({ curve: rows(curve ? [curve] : [], period(), 24) });
  const drawSwarm = () => canvas.fill({ swarm: rows(model.get("swarm"), period(), 12) });
  const show = model.get("editable") ? draggable(canvas, model, draw) : draw;
  canvas.drawn = () => {
    show(model.get("curve"), true);
    drawSwarm();
  };
  model.on("change:curve", () => show(model.get("curve"), false));
  model.on("change:swarm", drawSwarm);
  canvas.fill({ curve: [], swarm: [] });
  return () => canvas.close();
});
