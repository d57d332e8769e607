import { byId } from "./dom.js";
import type { FileGroup } from "./file-group.js";
import { showMap } from "./map.js";
import { showSearch } from "./search.js";
import { treeOf } from "./tree.js";

const groups = JSON.parse(byId("data").textContent ?? "[]") as FileGroup[];
showMap(treeOf(groups), showSearch(groups));
