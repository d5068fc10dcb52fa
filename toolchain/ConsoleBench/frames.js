// Runs in the console's page. It turns the wheel over the timeline once in every frame, and times the frames.
async (frames) => {
  const FRAMES_PER_SWEEP = 60;
  const WHEEL_PIXELS_FROM_WEEK_TO_MINUTE = 3200;
  const PAN_PIXELS = 3;
  const SCROLL_PIXELS = 9;

  const canvas = document.getElementById("timeline");
  const scroller = document.getElementById("scroller");
  const box = canvas.getBoundingClientRect();
  const where = { clientX: box.left + box.width / 2, clientY: box.top + box.height / 2, cancelable: true };
  const turn = (deltas) => canvas.dispatchEvent(new WheelEvent("wheel", { ...where, ...deltas }));

  // The page draws in a frame callback. A canvas only records its calls until its bitmap is asked for.
  const nextFrame = requestAnimationFrame.bind(window);
  const copy = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  let drawsMs = [];
  window.requestAnimationFrame = (draw) =>
    nextFrame(() => {
      const startMs = performance.now();
      draw();
      copy.drawImage(canvas, 0, 0);
      copy.getImageData(0, 0, 1, 1);
      drawsMs.push(performance.now() - startMs);
    });

  async function measure(move) {
    drawsMs = [];
    const intervalsMs = [];
    document.querySelector('[data-span-s="604800"]').click();
    let lastMs = await new Promise(nextFrame);
    for (let frame = 0; frame < frames; frame++) {
      move(Math.floor(frame / FRAMES_PER_SWEEP) % 2 === 0 ? 1 : -1);
      const nowMs = await new Promise(nextFrame);
      intervalsMs.push(nowMs - lastMs);
      lastMs = nowMs;
    }
    return { drawsMs, intervalsMs };
  }

  const zoom = await measure((way) => turn({ deltaY: (-way * WHEEL_PIXELS_FROM_WEEK_TO_MINUTE) / FRAMES_PER_SWEEP }));

  // With the whole week in view, over the last rows, which have the most links.
  scroller.scrollTop = scroller.scrollHeight;
  const pan = await measure((way) => {
    turn({ deltaX: way * PAN_PIXELS });
    scroller.scrollTop -= way * SCROLL_PIXELS;
  });
  window.requestAnimationFrame = nextFrame;
  return { zoom, pan };
}
