/** A button and drop target that sends a file in pieces, as the server refuses any one message over 10 MB. */
import { component, element } from "./dom.js";

const PIECE = 2 ** 20;

export default component((model, el) => {
  async function send(file) {
    if (!file) return;
    const { name, size } = file;
    // Python refuses a file that is too large on seeing its first piece.
    const end = size > model.get("limit") ? 1 : Math.max(size, 1);
    for (let start = 0; start < end; start += PIECE) {
      model.send({ name, size, start }, [await file.slice(start, start + PIECE).arrayBuffer()]);
    }
  }

  const input = element("input", { type: "file", hidden: true });
  input.onchange = () => send(input.files[0]).then(() => (input.value = ""));
  const target = element("button", { className: "lfanb-drop", label: model.get("label") }, model.get("text"));
  target.onclick = () => input.click();
  target.ondragover =
    target.ondragleave =
    target.ondrop =
      (event) => {
        event.preventDefault();
        event.stopPropagation();
        target.classList.toggle("lfanb-over", event.type === "dragover");
        if (event.type === "drop") send(event.dataTransfer.files[0]);
      };
  const problem = element("div", { className: "lfanb-problem", role: "alert", hidden: true });
  model.on("change:problem", () => {
    problem.textContent = model.get("problem");
    problem.hidden = !problem.textContent;
  });
  el.append(target, input, problem);
});
