export interface Look {
  /** The orbit's radius, the place on it in degrees, and the planet's radius. None is to scale. */
  place: [orbit: number, angle: number, radius: number];
  /** Colours from pole to pole. */
  bands: string;
  tilt: number;
  /** Paths on a disc of radius 100, each with its colour. */
  marks?: Record<string, string>;
  rings?: boolean;
}

function spot(x: number, y: number, width: number, height = width): string {
  return `M${x - width} ${y}a${width} ${height} 0 1 0 ${2 * width} 0a${width} ${height} 0 1 0 ${-2 * width} 0`;
}

export const LOOKS: Record<string, Look> = {
  Mercury: {
    place: [74, 25, 6],
    bands: "#9a938c #bdb5ab #a8a097 #857e78",
    tilt: 0,
    marks: {
      "#5c554f55": spot(-38, -32, 20) + spot(26, 34, 14) + spot(-52, 36, 9) + spot(34, -48, 10) + spot(-8, 68, 8),
      "#ffffff30": spot(-6, 8, 7) + spot(62, -4, 9) + spot(-74, -2, 5) + spot(-6, -70, 6),
    },
  },
  Venus: {
    place: [112, 160, 10],
    bands: "#d9b070 #f3dcaa #e6c183 #f8e7bd #e2b877 #f0d59f #c99a58",
    tilt: -12,
    marks: { "#fff6dd55": "M-100-30Q-20-62 100-22Q0-42-100-14ZM-100 34Q10 4 100 46Q0 26-100 48Z" },
  },
  Earth: {
    place: [154, 62, 11],
    bands: "#4d9be6 #2472cf #1b5fba #2a78d0",
    tilt: 23,
    marks: {
      "#62ad68":
        "M-88-48Q-62-84-26-72Q-8-62-26-50Q-32-34-46-28Q-58-18-42-6Q-18-8-2 12Q4 26-12 40Q-22 58-30 78Q-42 58-40 36Q-58 18-50 2Q-74-14-88-48ZM38-46Q32-64 52-72L96-50V10Q84 30 76 54Q60 52 58 28Q60 8 42 6Q22-2 28-22Q36-38 62-34Q60-48 38-46Z",
      "#ffffffb0": `${spot(0, -98, 46, 14)}${spot(0, 100, 52, 12)}M-30-28Q10-50 44-40Q8-38-30-28ZM-92 30Q-60 16-20 28Q-58 26-92 30ZM-6 58Q30 40 70 56Q30 52-6 58Z`,
    },
  },
  Mars: {
    place: [198, 318, 8],
    bands: "#c9744a #e08a56 #cf6b3d #a9512f",
    tilt: 25,
    marks: {
      "#5f2c1c66": "M-84 8Q-44-10-10 8Q14 10 26-24Q44-18 46 8Q76 8 90 26Q50 52 6 36Q-44 46-84 8Z",
      "#fff5ecdd": spot(0, -96, 36, 14),
    },
  },
  Jupiter: {
    place: [252, 205, 25],
    bands:
      "#8f7a64 #b59c7e #e6d5b8 #bd9670 #f1e5cf #a9683f #c48a5e #f4e9d4 #ead2ab #b0714a #d9b48c #efe2c9 #b89673 #d8c5a7 #8f7a64",
    tilt: -3,
    marks: { "#f3e2c6": spot(30, 36, 23, 14), "#c2603a": spot(30, 36, 18, 10) },
  },
  Saturn: {
    place: [298, 32, 20],
    bands: "#9c9478 #cdb888 #e6d2a0 #d3b77f #f3e3b6 #ead49f #cfb27a #e0ca98 #a8946a",
    tilt: -20,
    rings: true,
  },
  Uranus: { place: [338, 140, 15], bands: "#dcf6f5 #b3e6e9 #9bd9e1 #a8e0e6 #82c5d3", tilt: 98 },
  Neptune: {
    place: [376, 322, 15],
    bands: "#5182d8 #6ea0ec #5588e2 #6598e8 #3f69c2",
    tilt: 28,
    marks: { "#ffffff70": spot(-18, 30, 30, 2) + spot(24, -34, 22, 1.5) + spot(4, 38, 14, 1.2) },
  },
};
