// Every page works without this script.

// Browsers offer the clipboard only on localhost and over https.
for (const button of navigator.clipboard ? document.querySelectorAll("[data-copy]") : []) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById(button.dataset.copy).textContent);
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
}

// On a phone, bring a table's rows and the calculator's answer into view.
const isNarrow = matchMedia("(max-width: 760px)").matches;
if (isNarrow) document.getElementById("columns")?.removeAttribute("open");
if (isNarrow && sessionStorage.submitted) {
  document.querySelector(".factors")?.closest(".card").scrollIntoView();
}
sessionStorage.removeItem("submitted");
document.querySelector(".calculator form")?.addEventListener("submit", () => (sessionStorage.submitted = 1));

// Datasette's filters come without labels.
for (const [name, label] of [["column", "Column"], ["op", "Comparison"], ["value", "Value"]]) {
  for (const field of document.querySelectorAll(`[name^=_filter_${name}]`)) field.ariaLabel = label;
}
