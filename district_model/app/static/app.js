// The server renders everything. This script sends what a button or a form asks for, and keeps the page current.
"use strict";

const NOTICE_MS = 8000;
const POLL_MS = 700;
const settings = document.body.dataset;
const byId = (id) => document.getElementById(id);
const liveParts = (page) => [...page.querySelectorAll("[data-live]")];
const rendered = new Map(liveParts(document).map((part) => [part.id, part.outerHTML]));
let looks = 0;
let hasEnded = false;

// Only a part that has changed is replaced, so the report is not loaded again and the focus stays.
async function refresh() {
  const look = ++looks;
  const response = await fetch(location.pathname).catch(() => null);
  const html = response?.ok ? await response.text().catch(() => null) : null;
  if (look !== looks || hasEnded) return;
  byId("lost").hidden = html !== null;
  for (const part of liveParts(new DOMParser().parseFromString(html ?? "", "text/html"))) {
    if (rendered.get(part.id) === part.outerHTML) continue;
    rendered.set(part.id, part.outerHTML);
    byId(part.id).replaceWith(part);
  }
}

async function poll() {
  if (hasEnded) return;
  const isStudy = byId("check-status"); // the start page searches the whole folder, so it asks less often
  if (isStudy || !document.hidden) await refresh();
  setTimeout(poll, isStudy ? POLL_MS : 4 * POLL_MS);
}

function tell(source, message, isError) {
  const own = source.querySelector("[data-error]");
  const box = own ?? byId("notice");
  (own ?? box.firstElementChild).textContent = message ?? "";
  box.classList.toggle("mistake", isError);
  box.hidden = !message;
  clearTimeout(box.timer);
  if (!isError) box.timer = setTimeout(() => (box.hidden = true), NOTICE_MS);
}

function isTooMuch(body) {
  const files = body?.getAll("files") ?? [];
  return files.length > settings.mostFiles || files.reduce((sum, file) => sum + file.size, 0) > settings.mostBytes;
}

async function post(source, body) {
  if (source.ariaBusy || (source.dataset.confirm && !confirm(source.dataset.confirm))) return;
  if (isTooMuch(body)) return tell(source, settings.tooMuch, true);
  source.ariaBusy = "true";
  try {
    const response = await fetch(source.dataset.post, { method: "POST", body });
    const answer = response.status === 413 ? { message: settings.tooMuch } : await response.json();
    tell(source, answer.message, !response.ok);
    if (answer.go) location.assign(answer.go);
    else if (source.id === "quit" && response.ok) end();
    else await refresh();
  } catch {
    tell(source, settings.notSent, true);
  }
  source.ariaBusy = null;
}

function end() {
  hasEnded = true;
  document.body.replaceChildren(byId("ended"));
  byId("ended").hidden = false;
}

function ask(source, chosen, name) {
  const dialog = byId(source.dataset.dialog);
  const fields = dialog.querySelector("form").elements;
  dialog.querySelector("[data-chosen]").textContent = chosen;
  tell(dialog, "", true);
  if (fields.example) fields.example.value = source.value;
  fields.name.value = name;
  dialog.showModal();
  fields.name.select();
}

function takeFiles(input) {
  const names = [...input.files].map((file) => file.name);
  if (!names.length) return;
  if (input.dataset.dialog) {
    const workbook = names.find((name) => /\.(xls[xm]?|ods)$/i.test(name)) ?? "";
    ask(input, names.join(", "), workbook.replace(/\.\w+$/, ""));
  } else {
    post(input.form, new FormData(input.form)).then(() => input.form.reset());
  }
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!button) return;
  if (event.detail > 1) return event.preventDefault(); // the second of a double click on Run would land on Stop
  if (button.dataset.post) post(button);
  else if (button.dataset.dialog) ask(button, button.dataset.title, button.dataset.title);
  else if (button.closest("#notice")) byId("notice").hidden = true;
  else if ("close" in button.dataset) button.closest("dialog").close();
});
document.addEventListener("submit", (event) => {
  event.preventDefault();
  post(event.target, new FormData(event.target));
});
document.addEventListener("change", ({ target }) => target.type === "file" && takeFiles(target));
document.addEventListener("visibilitychange", () => document.hidden || hasEnded || refresh());
byId("upload-dialog")?.addEventListener("close", () => byId("upload-form").reset());

// A file may be dropped anywhere on the page, since the browser would otherwise leave the page to show it.
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (hasEnded || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    byId("drop").classList.toggle("over", kind === "dragover");
    if (kind !== "drop") return;
    const input = byId("drop").querySelector("input");
    input.files = event.dataTransfer.files;
    takeFiles(input);
  });
}

setTimeout(poll, POLL_MS);
