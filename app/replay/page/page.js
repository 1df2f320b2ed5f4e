// The report's controls: playing and scrubbing the clips, and filtering the mistakes.
// A page may have a thousand clips, so none is loaded or listened to before it is used.
"use strict";

const SLOW_SPEED = 0.25;
// A seek goes this many seconds past a picture's time, lest rounding show the picture before.
const SEEK_MARGIN = 0.004;

class Player {
  static #players = new WeakMap();
  static #playing = null;

  /** The player of the figure that holds an element, or null if that figure has no clip. */
  static of(element) {
    const figure = element.closest("figure");
    if (!figure?.querySelector("video")) return null;
    if (!Player.#players.has(figure)) Player.#players.set(figure, new Player(figure));
    return Player.#players.get(figure);
  }

  constructor(figure) {
    const controls = figure.querySelector(".controls");
    this.figure = figure;
    this.video = figure.querySelector("video");
    this.slider = figure.querySelector("input");
    this.button = figure.querySelector("[name=play]");
    this.label = figure.querySelector(".time");
    this.length = Number(controls.dataset.length);
    this.mistakeTime = Number(controls.dataset.mistake);
    this.double = figure.querySelector(".double");
    // The better path, in pieces between tunnels. Each stop is x, y and the clip's time.
    this.pieces = (this.double?.dataset.stops.split(";") ?? []).map((piece) =>
      piece.split(" ").map((stop) => stop.split(",").map(Number)),
    );
    this.video.addEventListener("play", () => this.#follow());
    this.video.addEventListener("loadeddata", () => figure.classList.add("loaded"));
    this.video.addEventListener("error", () => {
      controls.textContent = "This browser cannot play H.264 video.";
      figure.classList.remove("moved");
    });
  }

  playOrPause() {
    if (!this.video.paused) return this.video.pause();
    Player.#playing?.video.pause();
    Player.#playing = this;
    const isAtEnd = this.slider.value === this.slider.max;
    if (isAtEnd || !this.figure.classList.contains("moved")) this.video.currentTime = 0;
    // It is refused if it is paused again before it starts, or by an error, which is told above.
    this.video.play().catch(() => {});
  }

  /** Show the picture that the slider is at. */
  scrub() {
    const time = (this.length * this.slider.value) / this.slider.max;
    this.video.pause();
    if (this.video.readyState === 0 && this.video.preload === "none") {
      this.video.preload = "auto";
      this.video.load();
    }
    this.video.currentTime = time + SEEK_MARGIN;
    this.#show(time);
    // At the moment of the still, the still is shown: it is sharper, and its ghost is named.
    this.figure.classList.toggle("moved", this.slider.value !== this.slider.defaultValue);
  }

  toggle(button) {
    const isOn = button.getAttribute("aria-pressed") !== "true";
    button.setAttribute("aria-pressed", isOn);
    if (button.name === "paths") this.figure.classList.toggle("bare", !isOn);
    else this.video.defaultPlaybackRate = this.video.playbackRate = isOn ? SLOW_SPEED : 1;
  }

  /** Keep the slider and the drawing in step with the video for as long as it plays. */
  #follow() {
    this.button.textContent = this.video.paused ? "Play" : "Pause";
    if (this.video.paused && !this.video.ended) return;
    const time = Math.min(this.video.currentTime, this.length);
    this.slider.value = Math.round((time / this.length) * this.slider.max);
    this.figure.classList.add("moved");
    this.#show(time);
    if (!this.video.paused) requestAnimationFrame(() => this.#follow());
  }

  #show(time) {
    const ahead = time - this.mistakeTime;
    const words = `${Math.abs(ahead).toFixed(1)} s ${ahead < 0 ? "before" : "after"}`;
    this.label.textContent = words;
    this.slider.setAttribute("aria-valuetext", `${words} the mistake`);
    if (this.double) this.#placeDouble(time);
  }

  /** Put the disc where the better path has her, and hide it before and after that path. */
  #placeDouble(time) {
    const stops = this.pieces.find((piece) => piece[0][2] <= time && time < piece.at(-1)[2]);
    this.double.classList.toggle("out", Boolean(stops));
    if (!stops) return;
    const next = stops.findIndex((stop) => stop[2] > time);
    const [[x0, y0, t0], [x1, y1, t1]] = [stops[next - 1], stops[next]];
    const share = (time - t0) / (t1 - t0);
    this.double.setAttribute("cx", x0 + share * (x1 - x0));
    this.double.setAttribute("cy", y0 + share * (y1 - y0));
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

document.addEventListener("click", ({ target }) => {
  const link = target.closest("a");
  if (link) reveal(link.hash);
  else if (target.closest(".screen, [name=play]")) Player.of(target)?.playOrPause();
  else if (target.matches("[aria-pressed]")) Player.of(target).toggle(target);
});
document.addEventListener("input", ({ target }) => {
  if (target.type === "range") Player.of(target).scrub();
});
document.addEventListener("keydown", (event) => {
  if (event.key === " " && event.target.type === "range") {
    event.preventDefault();
    Player.of(event.target).playOrPause();
  }
});
for (const menu of menus) menu.addEventListener("change", filter);
document.documentElement.classList.add("scripted");
