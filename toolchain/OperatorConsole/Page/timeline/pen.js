// Shapes and text on the canvas, in the theme's colours. Lengths are in CSS pixels.

export const FONT = "12px system-ui, sans-serif";
export const BOLD_FONT = `600 ${FONT}`;
export const ITALIC_FONT = `italic ${FONT}`;

const COLOURS = [
  ...["panel", "page", "band", "line", "grid", "text", "muted", "accent", "on-accent", "bad"],
  ...["planned", "acquiring", "added", "added-edge", "flown", "outage"],
];
const HATCH_SIZE = 8;
const DOTS = [2, 3];

export class Pen {
  #context;
  #styles = {};
  #widths = new Map();

  // Setting either of these on the canvas costs more than filling a bar.
  #style = null;
  #font = null;

  constructor(canvas) {
    this.#context = canvas.getContext("2d", { alpha: false });
  }

  readColours() {
    const page = getComputedStyle(document.documentElement);
    for (const name of COLOURS) this.#styles[name] = page.getPropertyValue(`--${name}`);

    const tile = new OffscreenCanvas(HATCH_SIZE, HATCH_SIZE);
    const tileContext = tile.getContext("2d");
    tileContext.fillStyle = this.#styles.outage;
    for (let x = 0; x < HATCH_SIZE; x++) tileContext.fillRect(x, HATCH_SIZE - 1 - x, 1, 1);
    this.#styles.hatch = this.#context.createPattern(tile, "repeat");
  }

  /** A canvas that has been resized has lost its settings. */
  startFrame() {
    this.#context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.#context.textBaseline = "middle";
    this.#style = null;
    this.#font = null;
  }

  fill(colour, x, y, width, height) {
    this.#useColour(colour);
    this.#context.fillRect(x, y, width, height);
  }

  hatch(x, y, width, height) {
    this.fill("hatch", x, y, width, height);
    this.fill("outage", x, y, 1, height);
    this.fill("outage", x + width - 1, y, 1, height);
  }

  /** The line lies inside the box. */
  outline(colour, x, y, width, height, thickness, dashes = []) {
    if (width <= 2 * thickness) return this.fill(colour, x, y, width, height);
    this.#useLine(colour, thickness, dashes);
    this.#context.strokeRect(x + thickness / 2, y + thickness / 2, width - thickness, height - thickness);
  }

  dots(colour, x, y, width) {
    this.#useLine(colour, 1, DOTS);
    this.#context.beginPath();
    this.#context.moveTo(x, y);
    this.#context.lineTo(x + width, y);
    this.#context.stroke();
  }

  write(text, colour, x, y, align = "left", font = FONT) {
    this.#useColour(colour);
    this.#useFont(font);
    this.#context.textAlign = align;
    this.#context.fillText(text, x, y);
  }

  widthOf(text, font = FONT) {
    const key = font + text;
    if (!this.#widths.has(key)) {
      this.#useFont(font);
      this.#widths.set(key, this.#context.measureText(text).width);
    }
    return this.#widths.get(key);
  }

  /** A text that is too wide loses its middle, since the names in a fleet often differ only at their ends. */
  shorten(text, width, font = FONT) {
    const letters = [...text];
    let shortened = text;
    for (let kept = letters.length - 1; kept > 1 && this.widthOf(shortened, font) > width; kept--) {
      shortened = `${letters.slice(0, Math.ceil(kept / 2)).join("")}…${letters.slice(-Math.floor(kept / 2)).join("")}`;
    }
    return shortened;
  }

  #useColour(colour) {
    if (colour !== this.#style) this.#context.fillStyle = this.#styles[colour];
    this.#style = colour;
  }

  #useFont(font) {
    if (font !== this.#font) this.#context.font = font;
    this.#font = font;
  }

  #useLine(colour, thickness, dashes) {
    this.#context.strokeStyle = this.#styles[colour];
    this.#context.lineWidth = thickness;
    this.#context.setLineDash(dashes);
  }
}
