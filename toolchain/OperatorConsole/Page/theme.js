// Light or dark: as the system has it, until the operator chooses.
import { byId } from "./dom.js";

const THEME_KEY = "theme";

export function startTheme(changed) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const button = byId("theme");
  const isDark = () => (localStorage.getItem(THEME_KEY) ?? (system.matches ? "dark" : "light")) === "dark";

  function apply() {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    button.textContent = isDark() ? "Light" : "Dark";
    button.ariaLabel = `Use the ${button.textContent.toLowerCase()} theme`;
    changed();
  }

  system.addEventListener("change", apply);
  button.addEventListener("click", () => {
    localStorage.setItem(THEME_KEY, isDark() ? "light" : "dark");
    apply();
  });
  apply();
}
