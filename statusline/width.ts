// A bundle of its own: merely parsing the library's Unicode patterns would slow down every redraw.
export { default as stringWidth } from "string-width";
