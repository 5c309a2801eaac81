// Leaflet's source files have no types of their own.
declare module "leaflet/src/control/Control.Scale.js" {
  export const Scale: typeof import("leaflet").Control.Scale;
}

declare module "leaflet/src/*" {
  export * from "leaflet";
}
