/** A keyword and a name; a constant or variable at the left edge; or a method with a visibility. */
const DEFINITION =
  /\b(?:function\*?|def|func|fn|fun|class|struct|interface|trait|enum|module) (?:\([^)\n]{0,100}\) |self\.)?(\w{3,})|^(?:export |pub )?(?:const|let|var|val|type) (\w{3,})|\b(?:public|internal|protected) [\w<>[\]? ]{1,80}? (\w{3,})\(/gm;

/** What a piece of code defines, in most languages. */
export function definedNames(code: string): string[] {
  return [...code.matchAll(DEFINITION)].map((match) => match[1] ?? match[2] ?? match[3] ?? "");
}
