// Draws the scene that scenes.py describes.
(function () {
  const { control, element, label, spacedOut } = gvrp;
  const MOST_SVG_SHAPES = 1500;
  const MANY_STOPS = 320;
  const ROOM_FOR_A_NUMBER_PX2 = 7000;
  const LEAST_SHARE_NUMBERED = 0.7;
  const SHORTEST_ARROW_PX = 46;
  const ROUGH_COLOUR = "#d97706", ZONE_COLOUR = "#7c3aed";
  const ALWAYS_LABELLED = ["depot", "picked", "unserved", "charger"];

  function withTip(layer, text) {
    return layer.bindTooltip(() => element("tip", text), { sticky: true });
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

  // Stops get their numbers only where those leave the routes' shapes in sight, or one route is picked out.
  function labelled(map, scene) {
    const view = map.getBounds(), { x, y } = map.getSize();
    const inView = scene.stops.filter((stop) => stop.label && view.contains(stop.at));
    const spaced = spacedOut(map, inView, 17, 17);
    const hasRoom = inView.length * ROOM_FOR_A_NUMBER_PX2 <= x * y && spaced.length >= LEAST_SHARE_NUMBERED * inView.length;
    const isOneRoute = scene.stops.some((stop) => stop.kind === "faint");
    return hasRoom || isOneRoute ? spaced : spaced.filter((stop) => ALWAYS_LABELLED.includes(stop.kind));
  }

  function pin(stop) {
    const node = element(`pin ${stop.kind}${stop.rough ? " rough" : ""}`, stop.label, { background: stop.colour });
    return label(stop.at, node, { zIndexOffset: stop.kind === "stop" ? 0 : 900 });
  }

  function dot({ at, colour, kind, tip, id, rough }, isDense, renderer) {
    const style = { color: "#fff", weight: isDense ? 0 : 1, fillColor: colour, fillOpacity: kind === "faint" ? 0.4 : 1 };
    if (rough && !isDense) Object.assign(style, { color: ROUGH_COLOUR, weight: 2, dashArray: "2 2" });
    const marker = L.circleMarker(at, { ...style, className: kind, renderer, bubblingMouseEvents: false });
    marker.feature = { type: "Feature", properties: { id } };
    marker.on("click", () => (marker.feature.properties.at = Date.now())); // or a second click would report no change
    return withTip(marker, tip);
  }

  function legendOf(entries, isOpen) {
    const box = Object.assign(element("legend", "", {}, "details"), { open: isOpen }), rows = element("rows", "");
    for (const [colour, text] of entries) rows.append(element("swatch", "", { background: colour }), element("", text));
    box.append(element("", "Legend", {}, "summary"), rows);
    return control("bottomleft", box);
  }

  // Zones take no clicks, so that a stop or a spot inside one can still be picked.
  function drawZones(group, { zones, draft = [] }) {
    const style = { color: ZONE_COLOUR, weight: 1.5, fillOpacity: 0.1, interactive: false, className: "zone" };
    for (const { name, rings } of zones) {
      const area = L.polygon(rings, style).addTo(group);
      label(area.getBounds().getCenter(), element("zone-name", name), { zIndexOffset: -450 }).addTo(group);
    }
    if (draft.length) L.polygon(draft, { ...style, dashArray: "4 4" }).addTo(group);
    for (const corner of draft) L.circleMarker(corner, { ...style, radius: 4, fillOpacity: 1 }).addTo(group);
  }

  function draw(map, group, scene) {
    drawZones(group, scene);
    const renderer = scene.stops.length + scene.lines.length > MOST_SVG_SHAPES ? (map.canvas ||= L.canvas()) : undefined;
    const isDense = scene.stops.length > MANY_STOPS;
    for (const { points, colour, faint, tip } of scene.lines) {
      const style = { color: colour, weight: faint || isDense ? 1.5 : 2.5, opacity: faint ? 0.3 : 0.9, className: "route", renderer };
      withTip(L.polyline(points, style), tip).addTo(group);
    }
    const dots = new Map([...scene.stops].reverse().map((stop) => [stop.id, dot(stop, isDense, renderer).addTo(group)]));
    const labels = L.layerGroup().addTo(map);
    const relabel = () => {
      const shown = labelled(map, scene), ids = new Set(shown.map((stop) => stop.id));
      for (const { id, kind } of scene.stops) dots.get(id).setRadius(ids.has(id) ? 8 : isDense || kind === "faint" ? 2.5 : 4);
      labels.clearLayers();
      const hasArrows = !isDense || shown.some((stop) => stop.kind === "stop");
      [...shown.map(pin), ...(hasArrows ? arrows(map, scene) : [])].forEach((mark) => labels.addLayer(mark));
      map.fire("labelled");
    };
    const legend = legendOf(scene.legend, !scene.folded).addTo(map);
    map.on("moveend", relabel).fire("drawn");
    group.once("remove", () => [map.off("moveend", relabel), labels.remove(), legend.remove()]);
    relabel();
  }

  gvrp.draw = (group, scene) => {
    const start = () => group._map.whenReady(() => draw(group._map, group, scene));
    group._map ? start() : group.once("add", start);
  };
})();
