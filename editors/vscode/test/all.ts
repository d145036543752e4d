import { deepEqual, equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { candidates, serverArguments } from "../src/program";
import { kindOf, type XmlKind } from "../src/recognition";
import { statusText } from "../src/status";

const TEI = "http://www.tei-c.org/ns/1.0";
const KINDS: [string, XmlKind][] = [
  [`\ufeff<?xml version="1.0"?>\r\n<!-- <a> --><TEI\r\n xmlns = '${TEI}'>`, "tei"],
  [`<person n="a > b" xmlns="${TEI}"><unfinished`, "tei"],
  [`<t:note xmlns="urn:x" xmlns:t="${TEI}"/>`, "tei"],
  [`<!DOCTYPE x [<!ENTITY a "<b>it's</b>"><!-- <c> it's -->]><note xmlns="${TEI}"/>`, "tei"],
  ["<TEI.2>", "tei"],
  ['<TEI xmlns="http://tei-c.org/mistyped">', "tei"],
  ['<div type="chapter">', "tei"],
  ['<?xml-model href="my.odd"?><mei xmlns="urn:mei"/>', "tei"],
  [`<xsl:stylesheet xmlns:xsl="urn:xsl" xmlns="${TEI}"><TEI/>`, "other"],
  [`<grammar xmlns="urn:rng" xmlns:tei="${TEI}" ns="${TEI}"/>`, "other"],
  [`<!-- <TEI xmlns="${TEI}"> --><div xmlns="http://www.w3.org/1999/xhtml"/>`, "other"],
  ['<?xml-model href="book.rng"?><book/>', "other"],
  ["<project><TEI/></project>", "unknown"],
  ["<!-- <TEI>", "unknown"],
  ["", "unknown"],
];

for (const [text, kind] of KINDS) {
  void test(`${kind}: ${JSON.stringify(text)}`, () => {
    equal(kindOf("a.xml", text), kind);
  });
}

void test("an ODD is known by its name", () => {
  equal(kindOf("C:\\new.ODD", ""), "tei");
});

const LINUX = { isWindows: false, home: "/home/a", searchPath: "/bin::.:tools" };

void test("the program is never sought in the open folder", () => {
  deepEqual(candidates("", LINUX), ["/bin/teilint", "/home/a/.local/bin/teilint"]);
  deepEqual(candidates("", { isWindows: true, home: "C:\\A", searchPath: '.;"C:\\My tools"' }), [
    "C:\\My tools\\teilint.exe",
    "C:\\A\\.local\\bin\\teilint.exe",
  ]);
});

void test("a relative path counts only in a trusted folder", () => {
  deepEqual(candidates(".venv/bin/teilint", LINUX), []);
  deepEqual(candidates(".venv/bin/teilint", { ...LINUX, trustedFolder: "/p" }), ["/p/.venv/bin/teilint"]);
  deepEqual(candidates("~/teilint", LINUX), ["/home/a/teilint"]);
});

void test("an untrusted folder's settings choose neither the program nor its options", () => {
  const manifest = JSON.parse(readFileSync("package.json", "utf8")) as {
    capabilities: { untrustedWorkspaces: { restrictedConfigurations: string[] } };
    contributes: { configuration: { properties: object } };
  };
  const restricted = manifest.capabilities.untrustedWorkspaces.restrictedConfigurations;
  const all = Object.keys(manifest.contributes.configuration.properties);
  deepEqual(
    all.filter((name) => !restricted.includes(name)),
    ["teilint.otherXml"],
  );
});

void test("the lock file names no registry", () => {
  equal(/"resolved"|\/\/registry\./.exec(readFileSync("package-lock.json", "utf8")), null);
});

void test("the status bar has the schemas and the verdict", () => {
  equal(statusText({ verdict: "valid", schemas: ["odd/a.odd", "C:\\b.sch"] }), "$(check) a.odd, b.sch: valid");
  equal(statusText({ verdict: "none", schemas: ["$(check).odd"] }), "$(warning) \\$(check).odd: no verdict");
  equal(statusText(), "$(sync) teilint: checking");
});

void test("the server is restricted until the folder is trusted", () => {
  deepEqual(serverArguments(["--offline"], false), ["lsp", "--restricted", "--offline"]);
  deepEqual(serverArguments(["--offline"], true), ["lsp", "--offline"]);
});
