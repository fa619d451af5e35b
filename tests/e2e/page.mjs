// What a reader does with the HTML report of data/reports/mixed.c. test_html.py starts this.
import assert from "node:assert/strict";
import { chromium } from "playwright-core";

const { REPORT, CHROMIUM } = process.env;
const texts = (page, selector) => page.locator(selector).allTextContents();
const listed = (page) => texts(page, "nav .name");

async function summaryAndFilters(page) {
    assert.deepEqual(await texts(page, "h1"), ["2 of 5 functions can fail"]);
    assert.deepEqual(await texts(page, ".tile"),
        ["1error", "2violated", "1unknown", "1assumed", "1proved"]);
    await page.click(".tile.violated");
    assert.deepEqual(await listed(page), ["swap_first_two", "second_of"]);
    await page.check("input[type=checkbox]");
    assert.deepEqual(await listed(page), ["swap_first_two"]);
    await page.uncheck("input[type=checkbox]");
    await page.selectOption("select", "null-deref");
    assert.deepEqual(await texts(page, "h2"), ["second_of"]);
    await page.selectOption("select", "");
    await page.click(".tile.violated");
    await page.fill("input[type=search]", "DETACH");
    assert.deepEqual(await listed(page), ["detach"]);
    await page.fill("input[type=search]", "");
    assert.equal((await listed(page)).length, 6);
}

async function steppingThroughAFailure(page) {
    await page.click("nav a:has-text('swap_first_two')");
    await page.reload();
    assert.deepEqual(await texts(page, "h2"), ["swap_first_two"]);
    assert.match((await texts(page, ".line.fault"))[0], /ensures list/);
    assert.deepEqual(await texts(page, ".node .name"), ["n1", "n2"]);
    assert.equal(await page.locator(".arrow").count(), 2, "the cycle at the fault");

    await page.click(".start");
    assert.equal(await page.locator(".arrow").count(), 1, "the list at entry");
    assert.deepEqual(await texts(page, ".tag"), ["head"]);
    await page.keyboard.press("ArrowRight");
    assert.match((await texts(page, ".counter"))[0], /^Step 2 of/);
    await page.click(".steps button:has-text('line 14')");
    assert.match((await texts(page, ".line.current"))[0], /second->next = head/);
    assert.equal(await page.locator(".arrow.hot").count(), 1);
}

async function markupStaysText(page) {
    assert.match((await texts(page, ".line"))[0], /<\/script><img src=x onerror="alert\(1\)">/);
    assert.ok((await texts(page, "nav .place")).includes("<b>&amp;.c:11"));
    await page.click("nav a.error");
    assert.match((await texts(page, "h3"))[0], /<img src=x>/);
    assert.equal(await page.locator("img, nav b, main b").count(), 0);
}

async function anAssumptionShowsItsSource(page) {
    await page.click("nav a.assumed");
    assert.deepEqual(await texts(page, ".assumption .pill"), ["trusted"]);
    await page.click(".assumption summary");
    assert.match(await page.innerText(".assumption .line.current"), /ensures list\(\\result/);
}

async function fitsAPhone(page) {
    await page.setViewportSize({ width: 375, height: 700 });
    await page.click("nav a.violated");
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}

const browser = await chromium.launch({
    executablePath: CHROMIUM,
    args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"],
});
try {
    const page = await browser.newPage(), complaints = [];
    page.on("pageerror", (error) => complaints.push(error));
    page.on("console", (message) => complaints.push(message.text()));
    page.on("request", (request) => request.url().startsWith(REPORT) || complaints.push(request.url()));
    await page.goto(REPORT);
    for (const use of [summaryAndFilters, steppingThroughAFailure, markupStaysText,
        anAssumptionShowsItsSource, fitsAPhone])
        await use(page);
    assert.deepEqual(complaints, []);

    const withoutScripts = await browser.newPage({ javaScriptEnabled: false });
    await withoutScripts.goto(REPORT);
    assert.match(await withoutScripts.innerText("body"), /<b>&amp;\.c:9:\d+: error: .*\[ensures\]/);
} finally {
    await browser.close();
}
