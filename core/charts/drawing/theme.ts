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

export const FONT_SIZE = 12;
export const LINE_HEIGHT = 15;

/** Exports look the same whatever the editor's theme. */
export const EXPORT_THEME: Theme = {
  text: '#222222',
  grid: '#e2e2e2',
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
