/** Making and starting the notebook that holds the workbench. `lfanb lab` makes the same one in Python. */
import { JupyterFrontEnd } from "@jupyterlab/application";
import { PathExt } from "@jupyterlab/coreutils";
import { NotebookActions, NotebookPanel } from "@jupyterlab/notebook";

import template from "../../lfanb/assets/starter.json";

const CELL = "workbench";
const [BEFORE, AFTER] = template.cells.find(({ id }) => id === CELL)!.source.split("FILE");

// A JSON string is also a Python string.
const sourceFor = (file: string | null) => BEFORE + (file === null ? "" : JSON.stringify(file)) + AFTER;

function starterNotebook(file: string | null): object {
  const cells = template.cells.map((cell) =>
    cell.id === CELL ? { ...cell, source: sourceFor(file) } : cell,
  );
  return { ...template, cells };
}

/** The workbench's cell, if it does nothing but open one file. */
export function starterCell(panel: NotebookPanel) {
  const cell = panel.content.widgets.find(({ model }) => model.id === CELL);
  const source = cell?.model.sharedModel.getSource() ?? "";
  const argument = source.slice(BEFORE.length, -AFTER.length);
  const untouched = source === BEFORE + argument + AFTER && /^("([^"\\\n\r]|\\.)*")?$/.test(argument);
  return untouched ? cell : undefined;
}

/** Runs the workbench's cell, and no other. */
export async function start(panel: NotebookPanel): Promise<void> {
  const cell = starterCell(panel);
  if (cell) {
    await NotebookActions.runCells(panel.content, [cell], panel.sessionContext);
    showWhenDrawn(cell.node);
  }
}

/** On a laptop the workbench needs the whole height of the window. */
function showWhenDrawn(cell: HTMLElement, tries = 300): void {
  const header = cell.querySelector(".lfanb-workbench .lfanb-header");
  if (header) {
    header.scrollIntoView();
  } else if (tries) {
    setTimeout(() => showWhenDrawn(cell, tries - 1), 100);
  }
}

/** Makes a starter notebook open `study` from now on. False if it is not a starter. */
export function pointAt(panel: NotebookPanel, study: string, from: Node): boolean {
  const cell = starterCell(panel);
  if (!cell?.node.contains(from)) {
    return false;
  }
  cell.model.sharedModel.setSource(sourceFor(study));
  void panel.context.save();
  return true;
}

/** The notebook that opened `file` last time, with the user's notes, or else a new one. */
export async function starterPath(
  app: JupyterFrontEnd,
  folder: string,
  file: string | null,
): Promise<string> {
  const { contents } = app.serviceManager;
  const stem = file === null ? "workbench" : PathExt.basename(file, PathExt.extname(file));
  const listing: { name: string }[] = (await contents.get(folder, { content: true })).content;
  for (let copy = 1; ; copy++) {
    const name = copy === 1 ? `${stem}.ipynb` : `${stem}-${copy}.ipynb`;
    const path = contents.resolvePath(folder, name);
    if (!listing.some((entry) => entry.name.toLowerCase() === name.toLowerCase())) {
      await contents.save(path, { type: "notebook", format: "json", content: starterNotebook(file) });
      return path;
    }
    const old = file === null ? null : await contents.get(path, { content: true }).catch(() => null);
    const cells: { id?: string; source: string }[] = old?.content?.cells ?? [];
    if (cells.some(({ id, source }) => id === CELL && source === sourceFor(file))) {
      return path;
    }
  }
}
