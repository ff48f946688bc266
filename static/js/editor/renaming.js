// Renaming an input renames it wherever it is used.

// Numbers come first, so that neither the e of 1e3 nor the m of 2[m] is taken for a name.
const TOKENS = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?(?:\s*\[[^\]]*\])?|[\p{ID_Start}_∆](?:(?!·)[\p{ID_Continue}₀-₉′∆])*(?:\s*\()?/gu;
const NAME = /^[\p{ID_Start}_∆](?:(?!·)[\p{ID_Continue}₀-₉′∆])*$/u;
const key = (name) => name.normalize("NFC").replaceAll("µ", "μ").replaceAll("∆", "Δ");

export const isName = (text) => NAME.test(text);
export const sameName = (a, b) => key(a) === key(b);

export const renameCalls = (equation, from, to) =>
  equation.replace(TOKENS, (token) => (token.endsWith("(") && sameName(token.slice(0, -1).trim(), from) ? `${to}(` : token));

export function renameUses(sheet, from, to) {
  const renamed = (name) => (sameName(name, from) ? to : name);
  sheet.model.forEach((text, i) => { sheet.model[i] = text.replace(TOKENS, renamed); });
  for (const names of [...sheet.simultaneous, ...sheet.correlations.map(({ between }) => between)]) {
    names.forEach((name, i) => { names[i] = renamed(name); });
  }
}
