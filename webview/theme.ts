import { ON_DARK, ON_LIGHT, type Theme } from '../core/charts/drawing/theme';

export function editorTheme(): Theme {
  const style = getComputedStyle(document.body);
  const variable = (name: string): string => style.getPropertyValue(`--vscode-${name}`).trim();
  const { classList } = document.body;
  const isLight = classList.contains('vscode-light') || classList.contains('vscode-high-contrast-light');
  const isHighContrast = classList.contains('vscode-high-contrast');
  return {
    text: variable('foreground'),
    grid: `rgba(${isLight ? '0, 0, 0' : '255, 255, 255'}, ${isHighContrast ? 0.35 : 0.14})`,
    background: variable('editor-background'),
    fontFamily: variable('font-family'),
    colours: isLight ? ON_LIGHT : ON_DARK,
  };
}

export function onThemeChange(listener: () => void): void {
  new MutationObserver(listener).observe(document.body, {
    attributeFilter: ['class', 'data-vscode-theme-name'],
  });
}
