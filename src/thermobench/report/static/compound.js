// A compound's calculator, which computes what `thermobench predict` does, and the advice for its family.

function pressureAt({ a, b, c, d, e, tc_k }, t) {
  const x = 1 - t / tc_k;
  return Math.exp(a + ((b * x + c * x ** 1.5 + d * x ** 2.5 + e * x ** 5) * tc_k) / t);
}

function temperatureAt(curve, p) {
  let [low, high] = [curve.t_low_k, curve.tc_k];
  if (!(p >= pressureAt(curve, low) && p <= pressureAt(curve, high))) return NaN;
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (pressureAt(curve, middle) < p) low = middle;
    else high = middle;
  }
  return low;
}

function bandAt({ band_t_k: nodes, band_pct: widths }, t) {
  const next = Math.max(nodes.findIndex((node) => node >= t - 1e-6), 1);
  const share = (t - nodes[next - 1]) / (nodes[next] - nodes[next - 1]);
  return (widths[next - 1] + share * (widths[next] - widths[next - 1])) / 100;
}

const rounded = (value, digits) => String(Number(value.toPrecision(digits)));

function whoseData(curve, t) {
  const near = curve.series.filter(([, , low, high]) => low - 1 <= t && t <= high + 1);
  const names = [...new Set(near.map(([who, kind]) => `${who}: ${kind}`))];
  if (names.length) return `Behind it: ${names.slice(0, 6).join("; ")}${names.length > 6 ? "; and more below" : ""}.`;
  if (curve.evidence_min_k === null) return "It is estimated from the structure alone.";
  const isInside = curve.evidence_min_k <= t && t <= curve.evidence_max_k;
  return `No series covers this temperature: it is ${isInside ? "interpolated between" : "extrapolated from"} the sources below.`;
}

function describe(curve, t) {
  const band = bandAt(curve, t);
  const slope = Math.log(pressureAt(curve, t) / pressureAt(curve, t - 0.01)) / 0.01;
  const inPressure = band < 0.3 ? `±${rounded(100 * band, 2)} %` : `a factor of ${rounded(Math.exp(band), 2)}`;
  return `Good to ${inPressure} in pressure, or ±${rounded(band / slope, 2)} K, 19 times in 20. ${whoseData(curve, t)}`;
}

function solidOverLiquid({ melting_point: tm, enthalpy, heat_capacity, changes }, t) {
  const ofChanges = changes.reduce((sum, [at, heat]) => sum + heat * Math.min(1 / at - 1 / t, 0), 0);
  return Math.exp((enthalpy * (1 / tm - 1 / t) + heat_capacity * (tm / t - 1 - Math.log(tm / t)) + ofChanges) / 8.314462618);
}

function supercooling(curve, t) {
  if (!curve.solid || t >= curve.solid.melting_point - 0.5) return "";
  const melts = `${fromSi(curve.solid.melting_point, "t").toFixed(0)} ${picked.t}`;
  const p = rounded(fromSi(pressureAt(curve, t) * solidOverLiquid(curve.solid, t), "p"), 3);
  return `It melts at ${melts}, so this is over the supercooled liquid. Over the solid it is ${p} ${picked.p}. `;
}

function calculate(form, curve, given) {
  const text = form[given].value.trim().replace("−", "-");
  const number = text ? toSi(Number(text), given) : NaN;
  const t = given === "t" ? number : temperatureAt(curve, number);
  const isLiquid = t >= curve.t_low_k && t <= curve.tc_k;
  const answer = given === "t" ? rounded(fromSi(pressureAt(curve, t), "p"), 5) : fromSi(t, "t").toFixed(2);
  form[given === "t" ? "p" : "t"].value = isLiquid ? answer : "";
  const range = [curve.t_low_k, curve.tc_k].map((end) => fromSi(end, "t").toFixed(0)).join(" to ");
  const refusal = Number.isNaN(number) ? "Type a number, with a point for decimals." : `That is outside the curve of the liquid, ${range} ${picked.t}.${curve.solid ? ` It melts at ${fromSi(curve.solid.melting_point, "t").toFixed(0)} ${picked.t}.` : ""}`;
  form.querySelector("output").textContent = isLiquid ? supercooling(curve, t) + describe(curve, t) : refusal;
}

function startCalculator(form) {
  const curve = JSON.parse(form.querySelector("script").textContent);
  let { given, text, units } = remembered("calculator") ?? {};
  Object.assign(picked, units);
  function update() {
    if (given) calculate(form, curve, given);
    remember("calculator", { given, text: form[given]?.value, units: picked });
  }
  for (const kind of "tp") {
    const menu = form[`${kind}Unit`];
    menu.append(...Object.keys(UNITS[kind]).map((name) => new Option(name)));
    menu.value = picked[kind];
    form[kind].addEventListener("input", () => {
      given = kind;
      update();
    });
    menu.addEventListener("change", () => {
      picked[kind] = menu.value;
      update();
      drawAll();
    });
  }
  if (given) {
    form[given].value = text;
    update();
  }
  form.addEventListener("submit", (event) => event.preventDefault());
}

function showAdvice(place) {
  const [text, file] = ADVICE[place.dataset.family] ?? ADVICE.all ?? [];
  if (!text) return;
  const link = Object.assign(document.createElement("a"), { href: `../${file}`, textContent: "See the comparison." });
  place.append(`You may need a published method instead. ${text} `, link);
}

document.querySelectorAll("#calculator").forEach(startCalculator);
document.querySelectorAll("#advice").forEach(showAdvice);
