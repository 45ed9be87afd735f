"""The editor in a browser's tab, as its user handles it."""

from playwright.sync_api import expect

expect.set_options(timeout=60_000)
# `network` makes the server seem down, or holds its answers to corrections back.
_SCRIPT = """
window.network = { isDown: false, delay: 0, isHeld: false };
const realFetch = fetch, pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
window.fetch = async (address, options) => {
  if (network.isDown) throw new TypeError("no connection");
  const response = await realFetch(address, options);
  await pause(network.delay);
  while (network.isHeld && address.endsWith("correct")) await pause(10);
  return response;
};
const realAddress = URL.createObjectURL;
URL.createObjectURL = (blob) => realAddress((window.lastDownload = blob));
"""


def new_context(browser):
    context = browser.new_context()
    context.add_init_script(_SCRIPT)
    return context


class Tab:
    def __init__(self, context, address, trouble):
        self.page = page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        own = (address, "blob:", "data:")
        page.on("request", lambda one: one.url.startswith(own) or trouble.append(one.url))
        page.goto(address)
        self.settled()

    def settled(self):
        self.page.wait_for_selector("body[aria-busy=false]", timeout=60_000)
        return self.page

    def network(self, **state):
        self.page.evaluate("state => Object.assign(network, state)", state)

    def parse(self, text):
        self.page.fill("#text", text)
        self.push("parse")
        return self

    def open(self, path):
        self.page.set_input_files("#file", path)
        expect(self.page.locator("#documents option:checked")).to_have_text(path.name)
        self.settled()

    def reload(self):
        self.page.reload()
        self.settled()

    def push(self, *buttons):
        for button in buttons:
            self.page.click(f"#{button}")
            self.settled()

    def press(self, keys):
        for key in keys.split():
            self.page.keyboard.press(key)
            self.settled()

    def figure(self, sentence=1):
        return self.page.locator("figure").nth(sentence - 1)

    def click(self, *words, sentence=1, waits=True):
        for word in words:
            self.figure(sentence).locator(f".word[data-word='{word}']").click()
        if waits:
            self.settled()

    def arc(self, word, sentence=1):
        first = self.figure(sentence).locator(f".arc[data-word='{word}']").first
        return int(first.get_attribute("data-head")), first.locator(".label").text_content()

    def forms(self, sentence=1):
        return self.figure(sentence).locator(".word .form").all_text_contents()

    def says(self, part, text):
        expect(self.page.locator(f"#{part}")).to_contain_text(text)

    def download(self, button="download"):
        self.page.click(f"#{button}")
        return bytes(self.page.evaluate("async () => [...await lastDownload.bytes()]"))
