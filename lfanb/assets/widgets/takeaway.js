/** The buttons with which the user leaves: the code of what is on screen, the exports, and the study. */
import { component, element } from "./dom.js";

const EXPORTS = {
  report: ["Report", "One HTML file, to read or print"],
  tables: ["Tables", "Every table, in an Excel workbook"],
  figures: ["Figures", "Every figure as SVG, PDF and PNG, in a ZIP file"],
};

export default component((model, el) => {
  const button = (text, onclick, kind = "") =>
    element("button", { className: `lfanb-button ${kind}`, onclick }, text);
  const title = element("div", { className: "lfanb-title" }, element("b"), element("span"));
  const code = element("pre", { tabIndex: 0, label: "Python code" });
  const told = element("span", { role: "status" });
  const saved = element("div", { className: "lfanb-saved", role: "status", hidden: true });

  async function copy() {
    box.hidden = false;
    told.textContent = "";
    try {
      await navigator.clipboard.writeText(model.get("code"));
      told.textContent = "Copied to the clipboard.";
    } catch {
      getSelection().selectAllChildren(code);
      told.textContent = "The code is selected: press Ctrl+C to copy it.";
    }
  }

  function addCell() {
    const options = { detail: model.get("code"), bubbles: true, cancelable: true };
    const unheard = el.dispatchEvent(new CustomEvent("lfanb:add-cell", options));
    told.textContent = unheard ? "Paste the code into a new cell." : "Added as the notebook's last cell.";
  }

  /** The Lab extension points a starter notebook at the study, and cancels the event to say so. */
  function announce(path) {
    const options = { detail: path, bubbles: true, cancelable: true };
    const unheard = el.dispatchEvent(new CustomEvent("lfanb:saved", options));
    return `To go on later, open it from the file list${unheard ? "" : ", or open this notebook"}.`;
  }

  function link(kind, path, content) {
    const href = URL.createObjectURL(new Blob(content, { type: kind === "report" ? "text/html" : "" }));
    return kind === "report"
      ? element("a", { href, target: "_blank" }, "Open the report")
      : element("a", { href, download: path }, "Download it");
  }

  const close = button("Close", () => (box.hidden = true));
  const tools = element("div", {}, told, button("Add to notebook", addCell), close);
  const box = element("div", { className: "lfanb-code", hidden: true }, tools, code);
  const actions = [
    button("Copy as Python", copy),
    ...Object.entries(EXPORTS).map(([kind, [text, title]]) =>
      Object.assign(
        button(text, () => model.send(kind)),
        { title, ariaLabel: `Save ${kind}` },
      ),
    ),
    button("Save study", () => model.send("study"), "lfanb-main"),
  ];
  el.append(element("header", { className: "lfanb-header" }, title, ...actions), saved, box);

  function show() {
    [title.firstChild.textContent, title.lastChild.textContent] = [model.get("title"), model.get("subtitle")];
    title.title = model.get("subtitle");
    code.textContent = model.get("code");
    told.textContent = "";
    saved.hidden = true;
    actions.forEach((action) => (action.disabled = !model.get("code")));
  }
  model.on("change:title change:subtitle change:code", show);
  model.on("msg:custom", ({ kind, path }, buffers) => {
    URL.revokeObjectURL(saved.querySelector("a")?.href);
    saved.replaceChildren(
      `Saved as ${path}. `,
      kind === "study" ? announce(path) : link(kind, path, buffers),
    );
    saved.hidden = false;
  });
  show();
});
