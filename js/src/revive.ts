/** A widget lives in its kernel. Once that has gone, JupyterLab would show only "model not found". */
import { NotebookPanel } from "@jupyterlab/notebook";

import { start, starterCell } from "./starter";

const WIDGET = "application/vnd.jupyter.widget-view+json";

/** The outputs of a notebook that show one of our widgets. */
function* ourOutputs(panel: NotebookPanel) {
  for (const cell of panel.content.widgets) {
    const { outputs } = cell.model as any;
    for (let place = 0; place < (outputs?.length ?? 0); place++) {
      const { data } = outputs.get(place);
      const text = String(data["text/plain"]);
      if (data[WIDGET] && text.startsWith("lfanb:")) {
        const close = () =>
          outputs.set(place, { output_type: "display_data", data: { "text/plain": text }, metadata: {} });
        yield { cell, id: data[WIDGET].model_id as string, close };
      }
    }
  }
}

/**
 * Puts a line of advice in place of each widget of ours that has no kernel behind it, and runs a starter's cell again.
 * Unless the user has `asked` for the workbench, it runs only in a trusted notebook that was showing it.
 */
async function revive(panel: NotebookPanel, asked: boolean): Promise<void> {
  await panel.context.ready;
  await panel.sessionContext.ready;
  const known = new Set([...ourOutputs(panel)].map(({ id }) => id));
  if (!known.size && !asked) {
    return;
  }
  const kernel = panel.sessionContext.session?.kernel;
  const reply = await kernel?.requestCommInfo({ target_name: "jupyter.widget" });
  const alive = reply?.content.status === "ok" ? reply.content.comms : {};
  const starter = starterCell(panel);
  const outputs = [...ourOutputs(panel)];
  const dead = outputs.filter(({ id }) => known.has(id) && !(id in alive));
  const wanted = asked || dead.some(({ cell }) => cell === starter && cell.model.trusted);
  const running = outputs.some((output) => output.cell === starter && !dead.includes(output));
  dead.forEach(({ close }) => close());
  if (wanted && kernel && !running && (starter?.model as any)?.executionState !== "running") {
    await start(panel);
  }
}

const queues = new WeakMap<NotebookPanel, Promise<void>>();

/** One check at a time, so that two cannot both run the cell. */
export function check(panel: NotebookPanel, asked = false): void {
  const last = queues.get(panel) ?? Promise.resolve();
  queues.set(panel, last.then(() => revive(panel, asked)).catch(console.warn));
}

/** Checks a notebook now, and whenever its kernel has been restarted or changed. */
export function watch(panel: NotebookPanel, asked: boolean): void {
  let restarted = false;
  panel.sessionContext.statusChanged.connect((_, status) => {
    if (status === "restarting" || status === "autorestarting") {
      restarted = true;
    } else if (restarted && status === "idle") {
      restarted = false;
      check(panel);
    }
  });
  panel.sessionContext.kernelChanged.connect((_, { newValue }) => newValue && check(panel));
  check(panel, asked);
}
