import { LabIcon } from "@jupyterlab/ui-components";

/** A fish on a measuring board. */
const svgstr = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 48 48">
  <path fill="#2F8FCB" fill-rule="evenodd" d="M3 18.5C8 10.5 14 8.5 19 8.5L24 4l4 6.2c3.5 1.4 6.5 3.8 9 6.3L45 9l-2.5 9.5L45 28l-8-7.5C32.5 25 26.5 28.5 19 28.5c-6 0-11.5-3-16-10zM11.5 14.6a1.9 1.9 0 1 0 .01 0z"/>
  <path fill="none" stroke="#fff" stroke-width="1.3" stroke-linecap="round" d="M16.5 13q3.5 5.5 0 11"/>
  <rect x="2" y="33" width="44" height="11" rx="2" fill="#E69F00"/>
  <path stroke="#3A2A00" stroke-width="1.5" d="M7 33v7m5.7-7v4m5.6-4v4m5.7-4v7m5.7-7v4m5.6-4v4m5.7-4v7"/>
</svg>`;

export const icon = new LabIcon({ name: "lfanb:workbench", svgstr });

/** Among the notebooks, the launcher draws only a kernel's picture, or else the label's first letter. */
export const iconUrl = `data:image/svg+xml,${encodeURIComponent(svgstr)}`;
