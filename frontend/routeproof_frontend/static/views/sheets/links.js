/** The links by which drivers open their sheets with no key. */

/** @import { Sheet, SheetLink } from "../../api/sheets.js" */
import { API, jobPath, send } from "../../api/client.js";
import { prefixed } from "../../lib/address.js";
import { fill, h } from "../../lib/dom.js";
import { moment } from "../../lib/format.js";
import { chosenDistanceUnit } from "../../lib/units.js";
import { attempt } from "../../parts/dialog.js";

const ON_THIS_COMPUTER = /^(localhost|127\.[\d.]+|\[::1\])$/;

export class Links {
  /**
   * @param {string} jobId
   * @param {SheetLink[]} links
   */
  constructor(jobId, links) {
    this.path = `${jobPath(jobId)}/sheet-links`;
    this.all = links;
  }

  /** @param {Sheet} sheet */
  of({ version }) {
    return this.all.find((link) => link.version === version);
  }

  /**
   * Always asks, since the plan may have changed, or somebody else may have revoked the link.
   * @param {Sheet} sheet
   */
  async make({ route, version }) {
    /** @type {SheetLink} */
    const link = await send("POST", this.path, { route, version, units: chosenDistanceUnit() });
    this.all = [...this.all.filter((each) => each.version !== version), link];
    return link;
  }

  /** @param {SheetLink} link */
  async revoke(link) {
    await send("DELETE", `${this.path}/${link.id}`);
    this.all = this.all.filter((each) => each !== link);
  }

  /** @param {SheetLink} link */
  code({ id }) {
    const query = new URLSearchParams({ base: location.origin + prefixed("/") });
    return `${API}${this.path}/${id}/qr?${query}`;
  }
}

/**
 * A sheet's buttons for its link, and the QR code that is printed once it has one.
 * @param {Sheet} sheet
 * @param {Links} links
 */
export function linkTools(sheet, links) {
  const problem = h("div", { role: "alert" });
  const status = h("p", { class: "hint", role: "status" });
  const address = h("input", { readonly: true, "aria-label": `Link to ${sheet.title}` });
  const code = h("figure", { class: "sheet-code only-print" });
  const copy = h("button", { onclick: () => attempt(copy, problem, copyLink) }, "Copy link");
  const revoke = h("button", { onclick: () => attempt(revoke, problem, end) }, "Revoke link");

  async function copyLink() {
    await links.make(sheet);
    update();
    address.select();
    // Over plain HTTP there is no clipboard to write to, and the text stays selected.
    const copied = await navigator.clipboard?.writeText(address.value).then(
      () => true,
      () => false,
    );
    const reach = ON_THIS_COMPUTER.test(location.hostname)
      ? "It works on this computer only: for a phone, the service needs an address on your network."
      : "Anyone who has it can see this route, with no key.";
    fill(status, `${copied ? "Copied." : "Copy the link above."} ${reach}`);
  }

  async function end() {
    const link = links.of(sheet);
    if (link) await links.revoke(link);
    copy.focus();
    update();
    fill(status, "Revoked. That link and its QR code no longer open.");
  }

  function update() {
    const link = links.of(sheet);
    address.hidden = revoke.hidden = code.hidden = !link;
    address.value = link ? location.origin + prefixed(link.path) : "";
    if (!link) return fill(code);
    const image = h("img", { src: links.code(link), alt: `QR code of the link to ${sheet.title}` });
    fill(code, image, h("figcaption", {}, "Open on a phone"));
  }

  update();
  return { buttons: [copy, revoke], below: [address, status, problem], code, update };
}

/**
 * Links to routes that the plan no longer has. Their drivers are told so, but still see them.
 * @param {Sheet[]} sheets
 * @param {Links} links
 */
export function outdatedLinks(sheets, links) {
  const outdated = links.all.filter((link) => !sheets.some((s) => s.version === link.version));
  if (!outdated.length) return false;
  const problem = h("div", { role: "alert" });
  const items = outdated.map((link) => {
    const end = () => links.revoke(link).then(() => (revoke.textContent = "Revoked"));
    const onclick = () => links.all.includes(link) && attempt(revoke, problem, end);
    const revoke = h("button", { class: "small", onclick }, "Revoke");
    return h("p", { class: "row" }, `${link.title}, ${moment(link.created_at)}`, revoke);
  });
  const advice =
    "The plan has changed since these links were made. Each still shows its old route, and says so. Send those drivers a new link.";
  return h(
    "div",
    { class: "notice warn stack tight no-print" },
    h("p", {}, advice),
    items,
    problem,
  );
}
