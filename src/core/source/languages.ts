export type Language =
  | "js"
  | "python"
  | "go"
  | "rust"
  | "jvm"
  | "csharp"
  | "ruby"
  | "php"
  | "c"
  | "swift"
  | "elixir"
  | "shell"
  | "yaml"
  | "make"
  | "json"
  | "ini"
  | "xml"
  | "list";

/** The first row that matches a path decides. */
const FILE_NAMES: readonly [RegExp, Language][] = [
  [/\.(?:[cm]?[jt]sx?|vue|svelte|astro)$/, "js"],
  [/\.pyi?$/, "python"],
  [/\.go$/, "go"],
  [/\.rs$/, "rust"],
  [/\.(?:java|kts?|groovy|gradle|scala)$|(?:^|\/)Jenkinsfile[^/]*$/, "jvm"],
  [/\.cs$/, "csharp"],
  [/\.(?:rb|rake)$|(?:^|\/)(?:Rakefile|Gemfile)$|\.gemspec$/, "ruby"],
  [/\.php$/, "php"],
  [/\.(?:[ch](?:pp|xx)?|cc|hh|mm)$/, "c"],
  [/\.swift$/, "swift"],
  [/\.exs?$/, "elixir"],
  [
    /\.(?:sh|bash|zsh|bats|ps1)$|(?:^|\/)(?:Dockerfile[^/]*|(?:\.husky|\.githooks|\.?ci|scripts?|bin)\/[^/.]+)$/,
    "shell",
  ],
  [/\.(?:ya?ml|neon)(?:\.dist)?$/, "yaml"],
  [
    /(?:^|\/)(?:(?:GNU)?makefile(?:\.am)?|justfile|[^/]+\.(?:mk|cmake)|CMakeLists\.txt|configure\.ac|meson\.build)$/i,
    "make",
  ],
  [/\.jsonc?$|(?:^|\/)\.(?:eslint|mocha|nyc|c8)rc$/, "json"],
  [
    /\.(?:ini|cfg|toml|properties|opts)$|(?:^|\/)\.(?:flake8|coveragerc|rspec|editorconfig|shellcheckrc)$|pylintrc$|(?:requirements|constraints)[^/]*(?:\/[^/]+)?\.(?:txt|in)$/,
    "ini",
  ],
  [/\.(?:xml|xml\.dist|csproj|props|targets|runsettings)$/, "xml"],
  [
    /(?:skip|xfail|flaky|quarantine|(?:known|expected)[-_]?fail|(?:disabled|excluded?|ignored?)[-_]?tests)[^/.]{0,40}(?:\.(?:txt|list|lst))?$|\.eslintignore$/i,
    "list",
  ],
];

/** Nobody here wrote these. */
const NOT_OURS =
  /(?:^|\/)(?:node_modules|vendor|third[_-]party|\.claude|__snapshots__|testdata)\/|\.min\.js$|[-.]lock\.(?:json|ya?ml)$/;

export function languageOf(path: string): Language | undefined {
  return NOT_OURS.test(path) ? undefined : FILE_NAMES.find(([pattern]) => pattern.test(path))?.[1];
}

export function isTestFile(path: string): boolean {
  return /(?:^|[/._-])(?:(?:unit|integration)?tests?|test(?:ing|[uU]tils?|[hH]elpers?)|specs?|e2e|cy|__tests__|conftest)[/._-]|(?:Tests?|Spec|IT)[./]|\.bats$/.test(
    path,
  );
}

export const PROGRAMMING: readonly Language[] = [
  "js",
  "python",
  "go",
  "rust",
  "jvm",
  "csharp",
  "ruby",
  "php",
  "c",
  "swift",
  "elixir",
  "shell",
];
