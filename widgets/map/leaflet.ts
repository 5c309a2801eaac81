// The parts of Leaflet that the map uses. Its built files cannot be tree-shaken, and would take `auto` over 500 KB.
import "leaflet/src/control/Control.Attribution.js";
import "leaflet/src/map/handler/Map.DoubleClickZoom.js";
import "leaflet/src/map/handler/Map.Drag.js";
import "leaflet/src/map/handler/Map.Keyboard.js";
import "leaflet/src/map/handler/Map.ScrollWheelZoom.js";
import "leaflet/src/map/handler/Map.TouchZoom.js";
import "./leaflet.css";

export type { Coords, Layer, Point } from "leaflet";
export { Scale } from "leaflet/src/control/Control.Scale.js";
export { GridLayer } from "leaflet/src/layer/tile/GridLayer.js";
export { TileLayer } from "leaflet/src/layer/tile/TileLayer.js";
export { Map as LeafletMap } from "leaflet/src/map/Map.js";
