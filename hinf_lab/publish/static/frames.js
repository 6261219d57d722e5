// Sliders that flip through pictures drawn when the page was built.
"use strict";

function showFrame(slider) {
  const figure = slider.closest("figure");
  const value = JSON.parse(slider.dataset.values)[slider.value];
  figure.querySelector("img").src = JSON.parse(slider.dataset.frames)[slider.value];
  figure.querySelector("output").textContent = value;
  slider.setAttribute("aria-valuetext", value);
}

document.addEventListener("DOMContentLoaded", () => {
  for (const slider of document.querySelectorAll(".frames input")) {
    const preload = () => {
      slider.preloaded ??= JSON.parse(slider.dataset.frames).map((src) =>
        Object.assign(new Image(), { src }),
      );
    };
    for (const type of ["pointerenter", "focus", "input"]) slider.addEventListener(type, preload);
    slider.addEventListener("input", () => showFrame(slider));
    showFrame(slider);
  }
});
