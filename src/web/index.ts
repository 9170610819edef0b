export { Body, Header, Param, Query } from '../api/request.ts';
export { Controller, Delete, Get, Head, Mount, Options, Patch, Post, Put, ResponseStatus } from '../api/routes.ts';
export { ResponseStatusException } from './response-status-exception.ts';
