// Bundled with Vega by vl-convert, and loaded once for all the charts of a page.
globalThis.lfanbEmbed = vegaEmbed;
globalThis.dispatchEvent(new Event("lfanb:vega"));

const OURS = ".lfanb, .lfanb-chart, .lfanb-bound";

// In a notebook, keys are commands: M turns the cell into Markdown, and Ctrl+Enter runs it again. Inside our widgets
// they belong to the controls, except those that save the notebook and open the command palette. JupyterLab matches
// its shortcuts from the focused element outwards, so that is where they must be stopped.
window.addEventListener(
  "keydown",
  ({ target, key, ctrlKey, metaKey, shiftKey }) => {
    if (!target.closest?.(OURS)) return;
    const forLab = (ctrlKey || metaKey) && key.toLowerCase() === (shiftKey ? "c" : "s");
    for (let node = target; node.closest(OURS); node = node.parentElement) {
      node.toggleAttribute("data-lm-suppress-shortcuts", !forLab && node === target);
    }
  },
  { capture: true },
);

/** Brings the control with this label into view, from whichever tab or fold holds it, and gives it the focus. */
function goTo(label, from) {
  const root = from.closest(".lfanb-workbench") ?? from.closest(".lfanb");
  const named = [...root.querySelectorAll(".widget-label, .widget-label-basic, .lfanb-bound b")]
    .filter((node) => node.textContent.trim() === label)
    .map((node) => node.closest(".jupyter-widgets"))
    .filter((node) => node.style.display !== "none");
  const inPanel = (panel) => named.find((node) => panel?.contains(node));
  const answer = root.querySelector(".lfanb-of-answer");
  const control = inPanel(from.closest(".lfanb-panel") ?? answer) ?? inPanel(answer) ?? named[0];
  if (!control) return;
  const panel = control.closest(".lfanb-panel");
  if (!panel.checkVisibility()) {
    const tab = root.querySelectorAll("[role=tab]")[[...panel.parentElement.children].indexOf(panel)];
    tab.focus();
    tab.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
  }
  control.closest(".lfanb-folded")?.previousElementSibling.querySelector("[aria-expanded=false]")?.click();
  requestAnimationFrame(() => control.querySelector("input, select").focus());
}

window.addEventListener("click", (event) => {
  if (!event.target.matches?.(".lfanb .lfanb-goto")) return;
  event.preventDefault();
  goTo(event.target.textContent, event.target);
});

export default {};
