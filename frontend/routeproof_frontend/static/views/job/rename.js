/** @import { JobItem } from "../../api/types.js" */
import { jobPath, send } from "../../api/client.js";
import { h } from "../../lib/dom.js";
import { field } from "../../parts/controls.js";
import { openDialog } from "../../parts/dialog.js";

/** @param {{job: JobItem, refresh: () => unknown}} shown */
export function askForName(shown) {
  const { id, name, instance_name } = shown.job;
  const input = h("input", {
    type: "text",
    value: name,
    placeholder: instance_name,
    maxlength: 200,
  });
  const hint = "Left blank, the job goes by the name of its stops.";
  openDialog("Rename this job", [field("Name", input, { hint })], {
    label: "Save",
    async run() {
      await send("PATCH", jobPath(id), { name: input.value });
      shown.refresh();
    },
  });
  input.select();
}
