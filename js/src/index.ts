/** The launcher card, opening spreadsheets and studies, and what the workbench asks of its notebook. */
import { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ICommandPalette, showErrorMessage } from "@jupyterlab/apputils";
import { PageConfig, PathExt } from "@jupyterlab/coreutils";
import { ABCWidgetFactory, DocumentRegistry, DocumentWidget } from "@jupyterlab/docregistry";
import { IDefaultFileBrowser } from "@jupyterlab/filebrowser";
import { ILauncher } from "@jupyterlab/launcher";
import { INotebookTracker, NotebookPanel } from "@jupyterlab/notebook";
import { spreadsheetIcon } from "@jupyterlab/ui-components";
import { Widget } from "@lumino/widgets";

import { icon, iconUrl } from "./icon";
import { check, watch } from "./revive";
import { pointAt, starterPath } from "./starter";

const COMMAND = "lfanb:new-workbench";
const LABEL = "lfanb Workbench";
const WORKBOOK = "lfanb-workbook";
const STUDY = "lfanb-study";

async function create(app: JupyterFrontEnd, folder: string, file: string | null): Promise<void> {
  try {
    const path = await starterPath(app, folder, file);
    check(await app.commands.execute("docmanager:open", { path, factory: "Notebook" }), true);
  } catch (error) {
    await showErrorMessage("The workbench's notebook could not be made", error as Error);
  }
}

/** "Open With" lists only document factories, so this one opens a tab that gives way to the notebook. */
class Opener extends ABCWidgetFactory<DocumentWidget> {
  constructor(private app: JupyterFrontEnd) {
    const fileTypes = ["csv", "tsv", WORKBOOK, STUDY];
    super({ name: LABEL, fileTypes, defaultFor: [WORKBOOK, STUDY], modelName: "base64", readOnly: true });
  }

  protected createNewWidget(context: DocumentRegistry.Context): DocumentWidget {
    const tab = new DocumentWidget({ context, content: new Widget() });
    void context.ready
      .then(() => create(this.app, PathExt.dirname(context.path), PathExt.basename(context.path)))
      .finally(() => tab.dispose());
    return tab;
  }
}

/** Answers an event of the workbench's header. Cancelling it tells the header that it was heard. */
function answer(
  notebooks: INotebookTracker,
  name: string,
  act: (panel: NotebookPanel, detail: string, from: Node) => boolean,
): void {
  document.addEventListener(name, (event) => {
    const from = event.target as Node;
    const panel = notebooks.find(({ node }) => node.contains(from));
    if (panel && act(panel, (event as CustomEvent<string>).detail, from)) {
      event.preventDefault();
    }
  });
}

function addCell({ model }: NotebookPanel, source: string): boolean {
  return Boolean(model?.sharedModel.addCell({ cell_type: "code", source, metadata: { trusted: true } }));
}

const plugin: JupyterFrontEndPlugin<void> = {
  id: "lfanb:workbench",
  description: "Opens spreadsheets of lengths, and saved studies, in the lfanb workbench.",
  autoStart: true,
  requires: [INotebookTracker],
  optional: [ILauncher, ICommandPalette, IDefaultFileBrowser],
  activate(
    app: JupyterFrontEnd,
    notebooks: INotebookTracker,
    launcher: ILauncher | null,
    palette: ICommandPalette | null,
    browser: IDefaultFileBrowser | null,
  ) {
    app.commands.addCommand(COMMAND, {
      label: LABEL,
      caption: "Growth and mortality from a spreadsheet of lengths",
      icon: (args) => (args.isPalette ? undefined : icon),
      execute: (args) => create(app, (args.cwd as string | undefined) ?? browser?.model.path ?? "", null),
    });
    launcher?.add({ command: COMMAND, category: "Notebook", rank: 10, kernelIconUrl: iconUrl });
    palette?.addItem({ command: COMMAND, category: "lfanb", args: { isPalette: true } });
    app.docRegistry.addFileType({
      name: WORKBOOK,
      displayName: "Workbook",
      extensions: [".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"],
      fileFormat: "base64",
      icon: spreadsheetIcon,
    });
    app.docRegistry.addFileType({
      name: STUDY,
      displayName: "lfanb study",
      extensions: [".lfanb"],
      fileFormat: "base64",
      icon,
    });
    app.docRegistry.addWidgetFactory(new Opener(app));
    answer(notebooks, "lfanb:add-cell", addCell);
    answer(notebooks, "lfanb:saved", pointAt);
    // `lfanb lab` names the notebook that it was asked to open.
    notebooks.widgetAdded.connect((_, panel) =>
      watch(panel, panel.context.path === PageConfig.getOption("lfanbStarter")),
    );
  },
};

export default plugin;
