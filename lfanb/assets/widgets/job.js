/** What a background job is doing, with a button that cancels it; or that it was stopped, or why it failed. */
import { component, element } from "./dom.js";

export default component((model, el) => {
  const button = (text, wish) =>
    element("button", { className: "lfanb-button", onclick: () => model.send(wish) }, text);
  const label = element("span");
  const bar = element("progress", { max: 1, label: "Progress" });
  const [cancel, again] = [button("Cancel", "cancel"), button("Run again", "again")];
  const slow = element("small", {}, "The first run on a computer is slow, as it compiles.");
  const running = element("div", { className: "lfanb-job", role: "status" }, label, bar, cancel, slow);
  const stopped = element(
    "div",
    { className: "lfanb-stopped", role: "status" },
    "Stopped before it ended.",
    again,
  );
  const problem = element("div", { className: "lfanb-problem", role: "alert" });
  el.append(running, stopped, problem);

  function show() {
    const focused = [cancel, again].includes(document.activeElement);
    running.hidden = !model.get("activity");
    label.textContent = model.get("activity");
    model.get("share") === null ? bar.removeAttribute("value") : (bar.value = model.get("share"));
    slow.hidden = model.get("share") > 0;
    stopped.hidden = !model.get("stopped");
    problem.hidden = !model.get("problem");
    problem.textContent = model.get("problem");
    if (focused) (running.hidden ? again : cancel).focus();
  }
  model.on("change:activity change:share change:problem change:stopped", show);
  show();
});
