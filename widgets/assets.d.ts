// Types for the styles, pictures and fonts that widgets import.
/// <reference types="vite/client" />
