// Draws the scene that scenes.py describes. Users' text reaches the page only through textContent.
(function () {
  const MOST_LABELS = 320;
  const MOST_SVG_SHAPES = 1500;
  const SHORTEST_ARROW_PX = 46;
  const MARGIN_PX = 24;

  function decode(base64) {
    return JSON.parse(new TextDecoder().decode(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))));
  }

  function element(className, text, style) {
    const node = Object.assign(document.createElement("div"), { className, textContent: text });
    Object.assign(node.style, style);
    return node;
  }

  function label(point, node, options) {
    const icon = L.divIcon({ html: node, className: "", iconSize: [0, 0] });
    return L.marker(point, { icon, interactive: false, keyboard: false, ...options });
  }

  function withTip(layer, text) {
    return layer.bindTooltip(() => element("tip", text), { sticky: true });
  }

  // Keeps the first of any labels that would overlap.
  function spacedOut(map, items, width, height) {
    const view = map.getBounds(), kept = [];
    for (const item of items) {
      if (kept.length > MOST_LABELS) break;
      if (!view.contains(item.at)) continue;
      const pixel = map.latLngToContainerPoint(item.at);
      if (kept.every((k) => Math.abs(k.pixel.x - pixel.x) > width || Math.abs(k.pixel.y - pixel.y) > height)) {
        kept.push({ ...item, pixel });
      }
    }
    return kept;
  }

  function arrows(map, scene) {
    const found = [];
    for (const { points, colour } of scene.lines.filter((line) => !line.faint)) {
      const pixels = points.map((point) => map.latLngToContainerPoint(point));
      let run = 0;
      for (let i = 1; i < pixels.length; i++) {
        const step = pixels[i].subtract(pixels[i - 1]), length = Math.hypot(step.x, step.y);
        run += length;
        if (scene.streets ? run > 3 * SHORTEST_ARROW_PX : length > SHORTEST_ARROW_PX) {
          const at = map.containerPointToLatLng(pixels[i - 1].add(step.divideBy(2)));
          found.push({ at, colour, turn: Math.atan2(step.y, step.x) });
          run = 0;
        }
      }
    }
    return spacedOut(map, found, 18, 18).map(({ at, colour, turn }) =>
      label(at, element("arrow", "", { borderLeftColor: colour, transform: `rotate(${turn}rad)` }), { zIndexOffset: -500 }));
  }

  function numbers(map, scene) {
    const view = map.getBounds(), shown = scene.stops.filter((stop) => stop.label && view.contains(stop.at));
    if (shown.length > MOST_LABELS) return [];
    return spacedOut(map, shown, 15, 15).map((stop) =>
      label(stop.at, element(`pin ${stop.kind}`, stop.label, { background: stop.colour }), { zIndexOffset: stop.kind === "stop" ? 0 : 900 }));
  }

  function draw(map, group, scene) {
    const renderer = scene.stops.length + scene.lines.length > MOST_SVG_SHAPES ? (map.canvas ||= L.canvas()) : undefined;
    const dense = scene.stops.length > MOST_LABELS;
    for (const { points, colour, faint, tip } of scene.lines) {
      const style = { color: colour, weight: faint || dense ? 1.5 : 3, opacity: faint ? 0.3 : 0.9, className: "route", renderer };
      withTip(L.polyline(points, style), tip).addTo(group);
    }
    for (const { at, colour, kind, tip, id } of [...scene.stops].reverse()) {
      const radius = kind === "faint" || (dense && kind !== "depot") ? 3 : kind === "stop" || kind === "order" ? 5.5 : 9;
      const style = { radius, color: "#fff", weight: dense ? 0 : 1, fillColor: colour, fillOpacity: kind === "faint" ? 0.4 : 1 };
      const marker = L.circleMarker(at, { ...style, className: kind, renderer, bubblingMouseEvents: false });
      marker.feature = { type: "Feature", properties: { id } };
      marker.on("click", () => (marker.feature.properties.at = Date.now())); // or a second click would report no change
      withTip(marker, tip).addTo(group);
    }
    const labels = L.layerGroup().addTo(map);
    const relabel = () => {
      labels.clearLayers();
      const marks = numbers(map, scene);
      const depots = marks.length ? [] : numbers(map, { stops: scene.stops.filter((stop) => stop.kind === "depot") });
      [...marks, ...depots, ...(marks.length ? arrows(map, scene) : [])].forEach((mark) => labels.addLayer(mark));
    };
    const legend = Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => legendOf(scene.legend) }).addTo(map);
    map.on("moveend", relabel).fire("drawn");
    group.once("remove", () => [map.off("moveend", relabel), labels.remove(), legend.remove()]);
    relabel();
  }

  function legendOf(entries) {
    const box = element(entries.length ? "legend" : "", "");
    for (const [colour, text] of entries) box.append(element("swatch", "", { background: colour }), element("", text));
    return box;
  }

  // Beside the legend or above it, whichever shows the stops larger.
  function fitClearOfLegend(map, bounds) {
    const legend = map.getContainer().querySelector(".legend");
    const [width, height] = legend ? [legend.offsetWidth, legend.offsetHeight] : [0, 0];
    const zoomWithout = (x, y) => map.getBoundsZoom(bounds, false, L.point(x + 2 * MARGIN_PX, y + 2 * MARGIN_PX));
    const fitsBeside = width + 2 * MARGIN_PX < map.getSize().x && zoomWithout(width, 0) >= zoomWithout(0, height);
    const [left, bottom] = fitsBeside ? [width, 0] : [0, Math.min(height, map.getSize().y / 2)];
    const padding = { paddingTopLeft: [MARGIN_PX + left, MARGIN_PX], paddingBottomRight: [MARGIN_PX, MARGIN_PX + bottom] };
    map.fitBounds(bounds, { ...padding, animate: false, maxZoom: 16 });
  }

  window.gvrpDraw = (group, base64) => {
    const start = () => group._map.whenReady(() => draw(group._map, group, decode(base64)));
    group._map ? start() : group.once("add", start);
  };

  // Fits the view once the map has a size, and names the towns for as long as no tile has arrived.
  window.gvrpFrame = (map, base64) => {
    const { bounds, towns, credit, dark } = decode(base64), names = L.layerGroup().addTo(map);
    const container = map.getContainer();
    container.classList.toggle("dark", dark);
    map.attributionControl.setPrefix("Leaflet").addAttribution(credit);
    let fitted = false;
    const fit = () => {
      if (!container.clientWidth || !container.clientHeight) return;
      map.invalidateSize();
      if (!fitted) fitClearOfLegend(map, bounds);
      fitted = true;
    };
    map.on("moveend", () => {
      names.clearLayers();
      const inside = map.getBounds().pad(-0.09); // so that no name is cut off
      const shown = towns.map(([name, ...at]) => ({ name, at })).filter((town) => inside.contains(town.at));
      for (const town of spacedOut(map, shown, 110, 34).slice(0, 14)) {
        names.addLayer(label(town.at, element("town", town.name), { zIndexOffset: -1000 }));
      }
    });
    map.eachLayer((layer) => layer instanceof L.TileLayer && layer.once("tileload", () => names.remove()));
    map.once("drawn", () => { // the first layer brings the legend; later ones keep the view
      fitted = false;
      fit();
    });
    new ResizeObserver(fit).observe(container);
    fit();
  };
})();
