export interface Theme {
  text: string;
  grid: string;
  background: string;
  fontFamily: string;
  colours: string[];
}

/** Okabe and Ito's palette, which stays distinct under colour blindness, and then three of Paul Tol's. */
export const ON_LIGHT = [
  ...['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#333333'],
  ...['#882255', '#999933', '#332288'],
];
export const ON_DARK = [
  ...['#56b4e9', '#e69f00', '#2fbf95', '#e08fbc', '#f0e442', '#f2793a', '#dddddd'],
  ...['#aa6fd0', '#aaaa00', '#99ddff'],
];

/** The colours that a chart can ask for by name: on a light page, and on a dark one. Black is the colour of ink. */
export const NAMED_COLOURS: Record<string, [light: string, dark: string]> = {
  blue: ['#0072b2', '#4a9fe8'],
  red: ['#d55e00', '#f2793a'],
  green: ['#009e73', '#2fbf95'],
  pink: ['#cc79a7', '#e08fbc'],
  orange: ['#e69f00', '#e6b422'],
  sky: ['#56b4e9', '#99ddff'],
  black: ['#222222', '#dddddd'],
  wine: ['#882255', '#c4527f'],
  olive: ['#999933', '#aaaa00'],
  indigo: ['#332288', '#8878e0'],
  grey: ['#8c8c8c', '#8c8c8c'],
  purple: ['#aa4499', '#aa6fd0'],
  brown: ['#8c510a', '#b5803c'],
  yellow: ['#ddcc22', '#f0e442'],
};

export const FONT_SIZE = 12;
export const LINE_HEIGHT = 15;

/** Exports look the same whatever the editor's theme. */
export const EXPORT_THEME: Theme = {
  text: '#222222',
  grid: '#e4e4e4',
  background: '#ffffff',
  fontFamily: 'Helvetica, Arial, sans-serif',
  colours: ON_LIGHT,
};

/** The same for a dark page, in the HTML report. */
export const DARK_EXPORT_THEME: Theme = {
  ...EXPORT_THEME,
  text: '#d6d6d6',
  grid: '#3c3c3c',
  background: '#1f1f1f',
  colours: ON_DARK,
};
