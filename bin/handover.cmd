@echo off
setlocal
set "node="
if exist "%~dp0..\node-path" for /f "usebackq delims=" %%p in ("%~dp0..\node-path") do if not defined node if exist "%%p" set "node=%%p"
if not defined node set "node=node"
"%node%" "%~dp0..\launch.cjs" cli %*
