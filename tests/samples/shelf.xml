<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE shelf [
  <!ENTITY maker "Ash &amp; <b>Elm</b>">
]>
<shelf id="s" xmlns:m="urn:measures">
  <!-- Two boxes. -->
  <box m:kg="2" colour="red">made by &maker;</box>
  <box><![CDATA[a < b]]> &#233;</box>
</shelf>
