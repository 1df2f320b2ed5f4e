// The report's controls: playing and scrubbing the clips, and filtering the mistakes.
// A page may have a thousand clips, so none is loaded or listened to before it is used.
"use strict";

const SLOW_SPEED = 0.25;

/** The pictures of one clip, which it draws on a canvas. Its format is described in clips.py. */
class Clip {
  static async load(canvas, still) {
    const packed = Uint8Array.from(atob(canvas.dataset.changes), (letter) => letter.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    const [buffer] = await Promise.all([new Response(stream).arrayBuffer(), still.decode()]);
    return new Clip(buffer, canvas, still);
  }

  constructor(buffer, canvas, still) {
    let offset = 0;
    const read = (Type, count) => {
      const numbers = new Type(buffer, offset, count);
      offset += numbers.byteLength;
      return numbers;
    };
    const [colourCount, pictureCount, rectangleCount] = read(Uint32Array, 3);
    /** The seconds of each picture from the first. */
    this.times = Array.from(read(Uint32Array, pictureCount), (milliseconds) => milliseconds / 1000);
    const counts = read(Uint16Array, pictureCount);
    const [lefts, tops, widths, heights] = [0, 1, 2, 3].map(() => read(Uint16Array, rectangleCount));
    this.colours = read(Uint8Array, 3 * colourCount);
    const rectangles = Array.from(lefts, (left, n) => {
      const pixels = read(Uint8Array, widths[n] * heights[n]);
      return { left, top: tops[n], width: widths[n], pixels };
    });
    this.changes = Array.from(counts, (count) => rectangles.splice(0, count));

    [canvas.width, canvas.height] = [still.naturalWidth, still.naturalHeight];
    this.context = canvas.getContext("2d");
    this.still = still;
    this.drawn = Infinity;
  }

  /** Draw a picture by its number. To go back, the clip is drawn again from its start. */
  draw(number) {
    if (number < this.drawn) {
      this.context.drawImage(this.still, 0, 0);
      this.drawn = -1;
    }
    while (this.drawn < number) {
      for (const rectangle of this.changes[++this.drawn]) this.#drawRectangle(rectangle);
    }
  }

  #drawRectangle({ left, top, width, pixels }) {
    const rgba = new Uint8ClampedArray(4 * pixels.length).fill(255);
    for (let n = 0; n < pixels.length; n++) {
      for (let channel = 0; channel < 3; channel++) {
        rgba[4 * n + channel] = this.colours[3 * pixels[n] + channel];
      }
    }
    this.context.putImageData(new ImageData(rgba, width), left, top);
  }
}

/** Where a path is at a time, as x and y, or null. Its `stops` are written by paths.py. */
function placeOn(stops, time) {
  for (const piece of stops.split(";")) {
    const points = piece.split(" ").map((stop) => stop.split(",").map(Number));
    const next = points.findIndex((point) => point[2] > time);
    if (next > 0) {
      const [[x0, y0, t0], [x1, y1, t1]] = [points[next - 1], points[next]];
      const share = (time - t0) / (t1 - t0);
      return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
    }
  }
  return null;
}

/** The controls of one mistake's figure. */
class Player {
  static #players = new WeakMap();
  /** The one that is playing, if any is. */
  static #playing = null;

  /** Promise the player of the figure that holds an element, or null if there can be none. */
  static of(element) {
    const figure = element.closest("figure");
    if (!Player.#players.has(figure)) Player.#players.set(figure, Player.#load(figure));
    return Player.#players.get(figure);
  }

  static async #load(figure) {
    const canvas = figure.querySelector("canvas");
    if (!canvas) return null;
    if (!window.DecompressionStream) {
      figure.querySelector(".controls").textContent = "This browser is too old to play the clip.";
      return null;
    }
    return new Player(figure, await Clip.load(canvas, figure.querySelector("img")));
  }

  constructor(figure, clip) {
    this.figure = figure;
    this.clip = clip;
    this.slider = figure.querySelector("input");
    this.button = figure.querySelector("[name=play]");
    this.paths = figure.querySelector(".paths");
    this.double = figure.querySelector(".double");
    this.mistakeTime = Number(figure.querySelector("canvas").dataset.mistake);
    this.styleAtStill = this.paths.style.cssText;
    this.speed = 1;
  }

  playOrPause() {
    const wasPlaying = Player.#playing === this;
    Player.#playing?.pause();
    if (wasPlaying) return;
    Player.#playing = this;
    this.button.textContent = "Pause";
    const { times } = this.clip;
    const isMidway = this.figure.classList.contains("moved") && this.slider.value !== this.slider.max;
    let time = isMidway ? times[this.slider.value] : 0;
    let before = null;
    const advance = (now) => {
      time += (this.speed * (now - (before ?? now))) / 1000;
      before = now;
      this.slider.value = times.findLastIndex((each) => each <= time);
      this.#show();
      if (time >= times.at(-1)) this.pause();
      else this.request = requestAnimationFrame(advance);
    };
    this.request = requestAnimationFrame(advance);
  }

  pause() {
    cancelAnimationFrame(this.request);
    this.button.textContent = "Play";
    if (Player.#playing === this) Player.#playing = null;
  }

  /** Stop at the slider's picture. Where the slider began, that is the still, with its ring. */
  scrub() {
    this.pause();
    this.#show();
    if (this.slider.value === this.slider.defaultValue) {
      this.figure.classList.remove("moved");
      this.paths.style.cssText = this.styleAtStill;
    }
  }

  toggle(button) {
    const isOn = button.getAttribute("aria-pressed") !== "true";
    button.setAttribute("aria-pressed", isOn);
    if (button.name === "paths") this.figure.classList.toggle("bare", !isOn);
    else this.speed = isOn ? SLOW_SPEED : 1;
  }

  /** Show the slider's picture, its time, and where each path has her then. */
  #show() {
    const time = this.clip.times[this.slider.value];
    this.clip.draw(Number(this.slider.value));
    this.figure.classList.add("moved");

    const ahead = time - this.mistakeTime;
    const words = `${Math.abs(ahead).toFixed(1)} s ${ahead < 0 ? "before" : "after"}`;
    this.figure.querySelector(".time").textContent = words;
    this.slider.setAttribute("aria-valuetext", `${words} the mistake`);

    const [x, y] = placeOn(this.paths.dataset.stops, time) ?? ["", ""];
    this.paths.style.setProperty("--her-x", x);
    this.paths.style.setProperty("--her-y", y);
    const better = this.double && placeOn(this.double.dataset.stops, time);
    this.double?.classList.toggle("out", Boolean(better));
    if (better) this.double.setAttribute("transform", `translate(${better})`);
  }
}

const menus = [...document.querySelectorAll(".filters select")];

function filter() {
  const cards = [...document.querySelectorAll(".mistake")];
  for (const card of cards) {
    card.hidden = menus.some((menu) => menu.value && menu.value !== card.dataset[menu.name]);
  }
  const shown = cards.filter((card) => !card.hidden).length;
  document.querySelector(".filters [role=status]").textContent = `${shown} of ${cards.length}`;
}

/** Bring out what a link leads to, if a filter hides it or it is folded away. */
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  target?.closest("details")?.setAttribute("open", "");
  if (target?.hidden) {
    for (const menu of menus) menu.value = "";
    filter();
  }
}

document.addEventListener("click", async ({ target }) => {
  const link = target.closest("a");
  if (link) reveal(link.hash);
  else if (target.closest(".screen, [name=play]")) (await Player.of(target))?.playOrPause();
  else if (target.matches("[aria-pressed]")) (await Player.of(target))?.toggle(target);
});
document.addEventListener("input", async ({ target }) => {
  if (target.type === "range") (await Player.of(target))?.scrub();
});
document.addEventListener("keydown", async (event) => {
  if (event.key === " " && event.target.type === "range") {
    event.preventDefault();
    (await Player.of(event.target))?.playOrPause();
  }
});
for (const menu of menus) menu.addEventListener("change", filter);
document.documentElement.classList.add("scripted");
