import { drawCharts } from "../charts/index.js";

drawCharts(document.querySelector("main"));
