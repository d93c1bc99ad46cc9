/** A heading that shows or hides the widget after it. The style sheet does the hiding. */
import { component, element, tell } from "./dom.js";

export default component((model, el) => {
  const remark = element("small");
  const onclick = () => tell(model, { unfolded: !model.get("unfolded") });
  const button = element("button", { className: "lfanb-fold", onclick }, model.get("title"), remark);
  el.append(button);

  function show() {
    button.ariaExpanded = model.get("unfolded");
    remark.textContent = model.get("remark");
  }
  model.on("change:unfolded change:remark", show);
  show();
});
