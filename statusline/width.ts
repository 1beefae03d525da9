// A bundle of its own, which `widthOf` loads for text that needs it.
export { default as stringWidth } from "string-width";
