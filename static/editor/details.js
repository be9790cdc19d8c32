import { Keeper } from "./keeper.js";
import { request, typedIn } from "./server.js";

const form = document.getElementById("details");
const send = async () => (await request(form.dataset.drafts, {}, typedIn(form))).changed;
new Keeper(form, send, "unsaved" in form.dataset);
