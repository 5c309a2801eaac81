// The parts of Leaflet that the map uses. Its built files cannot be tree-shaken, and would take `auto` over 500 KB.
import "leaflet/src/control/Control.Attribution.js";
import "./leaflet.css";

export type { Coords, Layer, Point } from "leaflet";
export { Scale } from "leaflet/src/control/Control.Scale.js";
export { DivIcon } from "leaflet/src/layer/marker/DivIcon.js";
export { Marker } from "leaflet/src/layer/marker/Marker.js";
export { GridLayer } from "leaflet/src/layer/tile/GridLayer.js";
export { TileLayer } from "leaflet/src/layer/tile/TileLayer.js";
export { Map as LeafletMap } from "leaflet/src/map/index.js";
