import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { importsPointInward } from './.ci/imports-point-inward.mjs';

export default defineConfig(
  { ignores: ['dist', 'out', '**/node_modules', 'test/release/*/'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['core/**/*.ts', 'extension/**/*.ts', 'webview/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { tierbook: { rules: { 'imports-point-inward': importsPointInward } } },
    rules: {
      'tierbook/imports-point-inward': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
      // Enums here name flags and the numbers that typed arrays hold.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      '@typescript-eslint/prefer-literal-enum-member': ['error', { allowBitwiseExpressions: true }],
      eqeqeq: 'error',
    },
  },
  {
    files: ['test/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: "Property[key.name='retry']",
          message: 'A test that needs a second try hides a fault. Find its cause.',
        },
      ],
    },
  },
);
