// Fits each slide to the fonts of this machine, then starts reveal.js or lays out a handout.
"use strict";

const SMALLER_TEXT = [26, 24]; // pixels, tried in turn on a slide too full for 28
const ROOMY_FIGURE = 380; // pixels; the text gives way a little before a figure gets smaller
const deck = document.querySelector(".reveal");
const sliders = [...deck.querySelectorAll(".frames input")];

function isCrowded(body) {
  const squeezed = (image) =>
    image.clientHeight < ROOMY_FIGURE &&
    image.clientHeight < (image.clientWidth * image.naturalHeight) / image.naturalWidth - 1;
  // Not scrollHeight: that counts the unseen parts of a numbered equation.
  const bottom = (element) => element.getBoundingClientRect().bottom;
  const right = (element) => element.getBoundingClientRect().right;
  const tooWide = (element) => right(element) > right(element.closest("div.math, pre, .body")) + 1;
  return (
    [...body.children].some((child) => bottom(child) > bottom(body) + 1) ||
    [...body.querySelectorAll("mjx-container > svg, pre code, table")].some(tooWide) ||
    [...body.querySelectorAll(".picture img")].some(squeezed)
  );
}

function fit(body) {
  for (const size of SMALLER_TEXT) {
    if (!isCrowded(body)) break;
    body.style.fontSize = `${size}px`;
    body.querySelectorAll("div.math").forEach(typesetFormula);
  }
  body.classList.toggle("airy", !body.querySelector(".picture"));
  if (isCrowded(body)) body.classList.remove("airy");
}

// The speaker view copies the notes without this page's style sheets.
function styleNotes() {
  const each = (selector, action) => deck.querySelectorAll(`.notes ${selector}`).forEach(action);
  each("mjx-assistive-mml", (element) => element.remove());
  each("div.math", (element) => (element.style.cssText = "margin: 0.6em 0; overflow-x: auto"));
  each("pre", (element) => (element.style.cssText = "font-size: 0.75em; white-space: pre-wrap"));
}

// A link names a section of the lesson; find the slide on which that section begins.
function followAnchor() {
  const wanted = decodeURIComponent(location.hash.replace(/^#\/?/, ""));
  const slides = [...deck.querySelectorAll(".slides > section")];
  const index = slides.findIndex((slide) => slide.dataset.anchors.split(" ").includes(wanted));
  if (index >= 0 && /[^\d/]/.test(wanted)) history.replaceState(null, "", `#/${index}`);
}

function nudgeSliders(step) {
  for (const slider of Reveal.getCurrentSlide().querySelectorAll(".frames input")) {
    slider.stepUp(step);
    slider.dispatchEvent(new Event("input"));
  }
}

// reveal.js ignores the keyboard while a slider has the focus, so a slider keeps it only when
// reached by Tab, and only for its own keys.
function shareKeyboard() {
  for (const slider of sliders) {
    slider.addEventListener("pointerup", () => setTimeout(() => slider.blur()));
    slider.addEventListener("keydown", (event) => {
      if (!/^(Arrow|Home|End|Tab|Shift)/.test(event.key)) slider.blur();
    });
  }
  Reveal.addKeyBinding({ keyCode: 38, key: "↑", description: "Slider up" }, () => nudgeSliders(1));
  Reveal.addKeyBinding({ keyCode: 40, key: "↓", description: "Slider down" }, () =>
    nudgeSliders(-1),
  );
}

// The speaker view holds copies of the deck. Keep their sliders level with the audience's.
function mirrorSliders() {
  const audience = window.parent !== window ? window.parent.opener : null;
  const peers = new Set(audience ? [audience] : []);
  const send = (peer) => peer.postMessage({ sliders: sliders.map(({ value }) => value) }, "*");
  window.addEventListener("message", ({ data, source }) => {
    if (data?.joining && source.parent.opener === window) {
      peers.add(source);
      send(source);
    }
    if (!data?.sliders || !peers.has(source)) return;
    sliders.forEach((slider, index) => {
      slider.value = data.sliders[index];
      showFrame(slider);
    });
  });
  for (const slider of sliders) slider.addEventListener("input", () => peers.forEach(send));
  audience?.postMessage({ joining: true }, "*");
}

function layOutHandout() {
  deck.className = "handout";
  // On paper, a link into this folder would lead nowhere.
  for (const link of deck.querySelectorAll("a[href]")) {
    if (link.protocol === location.protocol && link.host === location.host) {
      link.removeAttribute("href");
    }
  }
}

async function present() {
  followAnchor();
  window.addEventListener("hashchange", followAnchor); // before reveal.js adds its own listener
  deck.classList.remove("measuring");
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 4,
    center: false,
    controls: false,
    hash: true,
    transition: "none",
    scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
  shareKeyboard();
  mirrorSliders();
}

const picturesLoaded = new Promise((resolve) => window.addEventListener("load", resolve));
Promise.all([mathsTypeset, picturesLoaded]).then(async () => {
  deck.querySelectorAll(".body").forEach(fit);
  styleNotes();
  if (new URLSearchParams(location.search).has("print-pdf")) layOutHandout();
  else await present();
  document.documentElement.dataset.deck = "ready";
});
