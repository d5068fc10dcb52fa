// The pointer, the wheel, the keys and the buttons of the timeline.
import { byId } from "../dom.js";
import { AXIS_HEIGHT, NAMES_WIDTH } from "./view.js";

const ZOOM_STEP = 2;
const WHEEL_PIXELS_PER_DOUBLING = 240;
const PIXELS_PER_WHEEL_LINE = 32;
const PAN_SHARE = 0.15;
const ROWS_PER_PAGE = 10;

// A pointer that moves less than this between press and release has clicked.
const DRAG_PIXELS = 4;

function listenToWheel(timeline, canvas) {
  function turn(event) {
    // Over the names the wheel scrolls the rows, as it would any list.
    if (event.offsetX < NAMES_WIDTH) return;
    event.preventDefault();
    timeline.hover(null);
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE;
    const isSideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (isSideways) timeline.pan((scale * (event.deltaX || event.deltaY)) / timeline.view.pixelsPerS);
    else timeline.zoom(2 ** ((scale * event.deltaY) / WHEEL_PIXELS_PER_DOUBLING), timeline.view.timeAt(event.offsetX));
  }

  canvas.addEventListener("wheel", turn, { passive: false });
}

function listenToPointer(timeline, canvas) {
  const isOverRows = (event) => event.offsetX >= NAMES_WIDTH && event.offsetY >= AXIS_HEIGHT;
  const under = (event) => (isOverRows(event) ? timeline.at(event.offsetX, event.offsetY) : null);
  let press = null;

  function drag(event) {
    const [right, down] = [event.clientX - press.x, event.clientY - press.y];
    if (!press.isDrag && Math.hypot(right, down) < DRAG_PIXELS) return;
    press = { x: event.clientX, y: event.clientY, isDrag: true };
    canvas.style.cursor = "grabbing";
    timeline.hover(null);
    timeline.pan(-right / timeline.view.pixelsPerS);
    byId("scroller").scrollTop -= down;
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    press = { x: event.clientX, y: event.clientY, isDrag: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (press) return drag(event);
    const target = under(event);
    canvas.style.cursor = target ? "pointer" : "";
    timeline.hover(target, event.clientX, event.clientY);
  });
  canvas.addEventListener("pointerup", (event) => {
    const clicked = press && !press.isDrag && under(event);
    press = null;
    canvas.style.cursor = "";
    if (!clicked) return;
    timeline.select(clicked);
    timeline.explain();
  });
  canvas.addEventListener("pointercancel", () => (press = null));
  canvas.addEventListener("pointerleave", () => timeline.hover(null));
}

function listenToKeys(timeline, canvas) {
  const sideways = (direction) => (event) =>
    event.shiftKey ? timeline.stepSpan(direction) : timeline.pan(direction * PAN_SHARE * timeline.view.spanS);
  const actions = {
    "+": () => timeline.zoom(1 / ZOOM_STEP),
    "=": () => timeline.zoom(1 / ZOOM_STEP),
    "-": () => timeline.zoom(ZOOM_STEP),
    arrowleft: sideways(-1),
    arrowright: sideways(1),
    arrowup: () => timeline.stepRow(-1),
    arrowdown: () => timeline.stepRow(1),
    pageup: () => timeline.stepRow(-ROWS_PER_PAGE),
    pagedown: () => timeline.stepRow(ROWS_PER_PAGE),
    enter: () => timeline.explain(),
    escape: () => timeline.select(null),
    n: () => timeline.follow(true),
    p: () => timeline.showPlan(),
  };
  canvas.addEventListener("keydown", (event) => {
    const action = actions[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    timeline.hover(null);
    action(event);
  });
  canvas.addEventListener("blur", () => timeline.hover(null));
}

function listenToButtons(timeline) {
  for (const button of document.querySelectorAll("[data-span-s]")) {
    button.addEventListener("click", () => timeline.zoom(Number(button.dataset.spanS) / timeline.view.spanS));
  }
  byId("zoom-in").addEventListener("click", () => timeline.zoom(1 / ZOOM_STEP));
  byId("zoom-out").addEventListener("click", () => timeline.zoom(ZOOM_STEP));
  byId("whole-plan").addEventListener("click", () => timeline.showPlan());
  byId("follow").addEventListener("click", () => timeline.follow(!timeline.isFollowing));
  byId("troubled").addEventListener("change", () => timeline.filter());
  byId("enlarge").addEventListener("click", ({ target }) => (target.ariaPressed = target.ariaPressed !== "true"));
}

export function listen(timeline, canvas) {
  listenToWheel(timeline, canvas);
  listenToPointer(timeline, canvas);
  listenToKeys(timeline, canvas);
  listenToButtons(timeline);
}
